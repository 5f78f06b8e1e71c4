# From a call's arguments to a job: all that a run depends on, so that it can be repeated.

condition_on <- function(column) paste0("`", column, "` == 1")

is_call_to <- function(x, name) is.call(x) && identical(x[[1]], as.name(name))

# As in survey, + separates variables.
terms_of <- function(x) if (is_call_to(x, "+") && length(x) == 3) c(terms_of(x[[2]]), terms_of(x[[3]])) else list(x)

name_of <- function(term) {
  if (is.name(term)) {
    return(as.character(term))
  }
  chartr("\"", "'", gsub("`", "", deparse1(if (is_call_to(term, "I")) term[[2]] else term), fixed = TRUE))
}

with_computed <- function(sample, term, env, is_condition) {
  name <- name_of(term)
  sample$parts <- lapply(sample$parts, function(part) {
    values <- tryCatch(eval(term, part$variables, env), error = function(e) {
      fail("In ", name, ": ", conditionMessage(e))
    })
    if (NROW(values) != nrow(part$variables)) {
      fail(name, " must give a value for each row of the data.")
    }
    if (is_condition && !is.logical(values)) {
      fail(name, " must be TRUE or FALSE, as age >= 65 is.")
    }
    part$computed[[name]] <- values
    part
  })
  sample
}

# A formula in any option becomes the names of columns. R evaluates the terms that are not names already.
resolve_formulas <- function(samples, options) {
  conditions <- character()
  for (key in names(options)) {
    formula <- options[[key]]
    if (!inherits(formula, "formula")) {
      next
    }
    if (length(formula) != 2) {
      fail("A formula takes no left side. Write it as ~", deparse1(formula[[3]]), ".")
    }
    is_condition <- key %in% c("where", "domain")
    terms <- if (is_condition) list(formula[[2]]) else terms_of(formula[[2]])
    if (length(terms) > 1 && any(vapply(terms, function(term) is.numeric(term) || is_call_to(term, "-"), TRUE))) {
      fail("In ", deparse1(formula), ", + separates variables. For a sum, write ~I(", deparse1(formula[[2]]), ").")
    }
    for (term in if (is_condition) terms else Filter(is.call, terms)) {
      samples <- lapply(samples, with_computed, term, environment(formula), is_condition)
    }
    options[[key]] <- vapply(terms, name_of, "")
    if (is_condition) {
      conditions <- c(conditions, options[[key]])
      options[[key]] <- condition_on(options[[key]])
    }
  }
  list(samples = samples, options = options, conditions = conditions)
}

# The library checks the options, so a new one needs nothing here. They may be written in snake_case.
library_options <- function(options) {
  if ("" %in% names(options)) {
    fail("Name each further argument, as in level = 0.9.")
  }
  names(options) <- gsub("_([a-z])", "\\U\\1", names(options), perl = TRUE)
  if (anyDuplicated(names(options))) {
    fail("`", names(options)[duplicated(names(options))][1], "` is given twice.")
  }
  if ("na.rm" %in% names(options)) {
    fail("Leave out `na.rm`: rows with a missing value are always left out, and counted.")
  }
  if ("deff" %in% names(options)) {
    fail("Leave out `deff`: every result has it. In place of svyby(), use `by`.")
  }
  for (key in intersect(c("y", "by", "where", "domain", "size"), names(options))) {
    if (length(options[[key]]) > 1 && mode(options[[key]]) %in% c("numeric", "logical")) {
      fail("Give `", if (key == "y") "formula" else key, "` as a formula, which starts with ~, and not as its values.")
    }
  }
  Filter(Negate(is.null), options)
}

read_plugins <- function(paths) {
  lapply(unique(as.character(paths)), function(path) {
    if (!utils::file_test("-f", path)) {
      fail("The plugin ", path, " is not a file. Check its path.")
    }
    lines <- readLines(path, warn = FALSE, encoding = "UTF-8", skipNul = TRUE)
    if (!all(validUTF8(lines))) {
      fail("The plugin ", path, " is not in UTF-8. Save it as UTF-8.")
    }
    list(name = path, source = paste(lines, collapse = "\n"))
  })
}

check_overlap <- function(parts) {
  for (part in parts) {
    if (isTRUE(part$lacks_ids)) {
      refuse("ids = ~1 with `overlap`", "Name the identifier that the waves share in `ids`.")
    }
    if (isTRUE(part$lost_psus)) {
      refuse("a subset that has lost PSUs, with `overlap`", "Give the whole designs, and select rows with `where`.")
    }
  }
}

new_job <- function(samples, options, plugins, compare = FALSE, one_design = TRUE) {
  job <- resolve_formulas(samples, library_options(options))
  parts <- unlist(lapply(job$samples, `[[`, "parts"), recursive = FALSE)
  if (isTRUE(job$options$overlap) && length(samples) > 1) {
    check_overlap(parts)
  }
  has <- function(field) any(vapply(parts, function(part) !is.null(part[[field]]), TRUE))
  marks <- c(where = SUBSET, domain = DOMAIN)[c(has("subset"), has("domain"))]
  for (key in names(marks)) {
    own <- job$options[[key]]
    job$options[[key]] <- paste0(if (!is.null(own)) paste0("(", own, ") and "), condition_on(marks[[key]]))
  }
  prepares <- !is.null(job$options[["prepare"]]) ||
    any(vapply(samples, function(own) "prepare" %in% names(own$keys), TRUE))
  if (prepares && has("place")) {
    refuse(
      "`prepare` on a design that has lost rows, as a subset has",
      "Give the whole design with `where`, or use update()."
    )
  }
  if (!is.null(job$options[["frequency"]]) && any(vapply(samples, function(own) isTRUE(own$from_survey), TRUE))) {
    refuse("`frequency` with a design object, which has counted each row once", DESCRIBE_IT)
  }
  names <- if (length(samples) == 1) "the data" else c("the old sample", "the new sample")
  designs <- lapply(job$samples, function(sample) {
    list(file = sample$file, keys = if (length(sample$keys) > 0) sample$keys)
  })
  list(
    compare = compare,
    samples = unname(Map(function(sample, name) sample_table(sample$parts, name, unname(marks)), job$samples, names)),
    designs = if (one_design) designs[1] else designs,
    options = job$options,
    plugins = read_plugins(plugins),
    conditions = c(job$conditions, unname(marks)),
    from_survey = isTRUE(samples[[1]]$from_survey),
    computed = names(parts[[1]]$computed),
    added = if (has("place")) which(unlist(lapply(parts, function(part) is.na(places_of(part)))))
  )
}

run_job <- function(job) {
  json <- ask("run", job[c("compare", "samples", "designs", "options", "plugins")], function(text) {
    in_r_terms(text, job)
  })
  result <- new_result(json, job)
  steps <- c(names(result$settings$prepare), names(result$settings$newPrepare))
  if (length(job$computed) > 0 && any(c("stack", "na") %in% steps)) {
    fail(
      "R evaluates ",
      job$computed[1],
      " before `prepare` has stacked rows or applied missing codes. ",
      "Write it as text, in the library's own expressions, or derive it under `prepare`."
    )
  }
  result
}
