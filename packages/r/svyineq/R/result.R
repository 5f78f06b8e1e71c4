# The library's result, and what R's generics take from it.

field_of <- function(rows, name, absent, k = 1) {
  vapply(rows, function(row) if (is.null(row[[name]][[k]])) absent else row[[name]][[k]], absent)
}

# A column for each field of these rows, so that one which the library adds needs nothing here.
frame_of <- function(rows, first = character()) {
  pairs <- list(ci = c("lower", "upper"), band = c("band_lower", "band_upper"), sides = c("first", "second"))
  columns <- list()
  for (name in unique(c(first, unlist(lapply(rows, names))))) {
    cells <- lapply(rows, `[[`, name)
    given <- Filter(Negate(is.null), cells)
    if (name %in% names(pairs)) {
      columns[pairs[[name]]] <- lapply(1:2, function(k) field_of(rows, name, NA_real_, k))
    } else if (
      name %in% c("flags", "notes") || (length(given) > 0 && is.list(given[[1]]) && is.null(names(given[[1]])))
    ) {
      columns[[name]] <- vapply(cells, function(cell) paste(unlist(cell), collapse = ", "), "")
    } else if (name == "domain" || any(vapply(given, is.list, TRUE))) {
      for (key in unique(unlist(lapply(given, names)))) {
        columns[[paste(name, key, sep = ".")]] <- unlist(lapply(cells, function(cell) c(cell[[key]], NA)[1]))
      }
    } else {
      absent <- if (name %in% c("interval", "reason")) {
        NA_character_
      } else if (length(given) == 0) {
        NA_real_
      } else {
        NA
      }
      columns[[name]] <- unlist(lapply(cells, function(cell) c(cell, absent)[1]))
      if (is.integer(columns[[name]]) && name != "n") columns[[name]] <- as.double(columns[[name]])
    }
  }
  # A domain's column has the name of its variable, unless a field has that.
  short <- sub("^domain[.]", "", names(columns))
  names(columns) <- ifelse(short %in% names(columns), names(columns), short)
  list2DF(columns)
}

FIELDS <- c(
  "domain",
  "measure",
  "estimate",
  "se",
  "ci",
  "cv",
  "deff",
  "df",
  "n",
  "interval",
  "flags",
  "notes",
  "reason"
)

# "Coast.F"; on a margin, "Coast.All"; for the whole population, "".
domain_names <- function(domains) {
  variables <- names(domains[[which.max(lengths(domains))]])
  vapply(
    domains,
    function(domain) {
      if (length(domain) == 0) {
        ""
      } else {
        paste(vapply(variables, function(name) c(domain[[name]], "All")[1], ""), collapse = ".")
      }
    },
    ""
  )
}

new_result <- function(json, job) {
  parsed <- jsonlite::parse_json(json)
  results <- frame_of(parsed$results, FIELDS)
  domains <- domain_names(lapply(parsed$results, `[[`, "domain"))
  structure(
    list(
      results = results,
      tests = if (length(parsed$tests) > 0) frame_of(parsed$tests),
      settings = parsed$settings,
      design = parsed$design,
      warnings = in_r_terms(as.character(parsed$warnings), job),
      # As svyby() names its estimates.
      labels = make.unique(ifelse(domains == "", results$measure, paste0(domains, ":", results$measure))),
      domains = domains,
      json = json,
      job = job,
      known = list2env(list(covariance = parsed$covariance), parent = emptyenv())
    ),
    class = "svyineq"
  )
}

with_warnings <- function(x) {
  x$results$reason <- in_r_terms(x$results$reason, x$job)
  for (message in x$warnings) {
    warn(message)
  }
  for (reason in unique(stats::na.omit(x$results$reason))) {
    warn(paste0("NA for ", toString(x$labels[x$results$reason %in% reason], width = 200), ": ", reason))
  }
  x
}

# The same run with further options. A data.table can be changed in place, so the estimates are checked.
rerun <- function(x, ...) {
  job <- x$job
  job$options[c("covariance", "influence")] <- NULL
  job$options[names(list(...))] <- list(...)
  again <- run_job(job)
  figures <- c("estimate", "se", "n")
  ratios <- unlist(again$results[figures]) / unlist(x$results[figures])
  if (!identical(again$labels, x$labels) || any(abs(ratios - 1) > 1e-8, na.rm = TRUE)) {
    fail("The data or the package have changed since these estimates were made. Make them again.")
  }
  again
}

coef.svyineq <- function(object, ...) stats::setNames(object$results$estimate, object$labels)

SE.svyineq <- function(object, ...) stats::setNames(object$results$se, object$labels)

vcov.svyineq <- function(object, ...) {
  known <- object$known
  if (is.null(known$covariance)) {
    known$covariance <- rerun(object, covariance = TRUE)$known$covariance
  }
  if (!is.matrix(known$covariance)) {
    cells <- unlist(known$covariance, recursive = FALSE)
    cells[lengths(cells) == 0] <- NA
    known$covariance <- matrix(as.double(cells), length(object$labels), dimnames = list(object$labels, object$labels))
  }
  known$covariance
}

confint.svyineq <- function(object, parm, level = object$settings$level, ...) {
  if (...length() > 0) {
    fail("confint() takes only `parm` and `level`. Choose the kind of interval with `ci` in svyineq().")
  }
  results <- if (identical(level, object$settings$level)) object$results else rerun(object, level = level)$results
  tails <- paste(format(50 * c(1 - level, 1 + level), trim = TRUE, scientific = FALSE, digits = 3), "%")
  limits <- matrix(c(results$lower, results$upper), ncol = 2, dimnames = list(object$labels, tails))
  if (missing(parm)) limits else limits[chosen(object, parm), , drop = FALSE]
}

chosen <- function(x, which) {
  places <- stats::setNames(seq_along(x$labels), x$labels)[which]
  if (anyNA(places)) {
    fail("There is no result ", which[is.na(places)][1], ". Choose from ", toString(x$labels, width = 200), ".")
  }
  places
}

influence.svyineq <- function(model, ...) {
  rows <- jsonlite::parse_json(rerun(model, influence = TRUE)$json)$data$rows
  kept <- setdiff(seq_len(rows), model$job$added)
  values <- matrix(NA_real_, length(kept), length(model$labels), dimnames = list(NULL, model$labels))
  for (k in seq_along(model$labels)) {
    own <- take_influence(k)
    if (!is.null(own)) values[, k] <- own[kept]
  }
  values
}

# survey does the arithmetic. It is given only the results that are used, so that an NA among the others does no harm.
svycontrast.svyineq <- function(stat, contrasts, add = FALSE, ...) {
  used <- lapply(if (is.list(contrasts)) contrasts else list(contrasts), function(contrast) {
    if (is.language(contrast)) {
      intersect(all.vars(contrast), stat$labels)
    } else if (is.null(names(contrast))) {
      TRUE
    } else {
      names(contrast)
    }
  })
  places <- if (add) seq_along(stat$labels) else sort(unique(unlist(lapply(used, chosen, x = stat))))
  variance <- vcov(stat)[places, places, drop = FALSE]
  estimates <- structure(coef(stat)[places], var = variance, statistic = "estimate", class = "svystat")
  if (add) svycontrast(estimates, contrasts, add = TRUE, ...) else svycontrast(estimates, contrasts, ...)
}

as.data.frame.svyineq <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(x$results, row.names = row.names)
}

format.svyineq <- function(x, as = c("table", "markdown", "tex", "csv", "json"), wide = FALSE, ...) {
  as <- match.arg(as)
  request <- list(json = x$json, added = length(x$job$added), format = as, wide = wide, plugins = x$job$plugins)
  text <- ask("render", request)
  strsplit(if (as %in% c("table", "markdown")) in_r_terms(text, x$job) else text, "\r?\n")[[1]]
}

print.svyineq <- function(x, ...) {
  writeLines(format(x, ...))
  invisible(x)
}
