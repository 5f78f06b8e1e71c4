# A sample is one part, or one for each implicate. A part is a list of:
#   variables   the user's data frame
#   place       each row's place in it, NA for a row that only stands for a unit of the design
#   design      columns made from a design object: numbers, labels, or functions that give numbers
#   index       each row's place in those, if rows were added after they were made
#   weight      each row's weight
#   subset      FALSE for the rows outside subset(), and `domain` the same after convey_prep()
#   keys        the design, as a design file has it

WEIGHT <- "(weight)"
SUBSET <- "(subset)"
DOMAIN <- "(domain)"
IMPLICATE <- "(implicate)"

places_of <- function(part) if (is.null(part$place)) seq_len(nrow(part$variables)) else part$place

rows_of <- function(part) length(places_of(part))

# Adds rows outside the subset, in a unit that is already sampled, so that they change no variance.
add_rows <- function(part, count, weighted) {
  if (count == 0) {
    return(part)
  }
  all <- seq_len(rows_of(part))
  donor <- which.max(part$weight)
  index <- if (is.null(part$index)) all else part$index
  part$index <- c(index, rep(index[donor], count))
  part$place <- c(places_of(part), rep(NA, count))
  part$weight <- c(part$weight, rep(part$weight[donor] * weighted, count))
  part$subset <- c(if (is.null(part$subset)) all > 0 else part$subset, logical(count))
  if (!is.null(part$domain)) {
    part$domain <- c(part$domain, logical(count))
  }
  part
}

read_part <- function(part, number, column, as) {
  flags <- function(kept) if (is.null(kept)) rep(1L, rows_of(part)) else kept
  if (column == WEIGHT) {
    return(part$weight)
  }
  if (column == SUBSET) {
    return(flags(part$subset))
  }
  if (column == DOMAIN) {
    return(flags(part$domain))
  }
  if (column == IMPLICATE) {
    return(read_vector(rep(number, rows_of(part)), column, as))
  }
  own <- part$design[[column]]
  if (!is.null(own)) {
    return(take_rows(if (is.function(own)) own() else own, part$index))
  }
  values <- if (column %in% names(part$computed)) part$computed[[column]] else part$variables[[column]]
  if (is.null(values)) {
    fail("Implicate ", number, " has no column \"", column, "\". Give every implicate the same columns.")
  }
  take_rows(read_vector(values, column, as), part$place)
}

# `marks` are those of SUBSET and DOMAIN that the run uses.
sample_table <- function(parts, name, marks = character()) {
  first <- parts[[1]]
  own <- c(if (!is.null(first$weight)) WEIGHT, names(first$design), marks, if (length(parts) > 1) IMPLICATE)
  taken <- intersect(names(first$variables), c(own, WEIGHT, SUBSET, DOMAIN, IMPLICATE))
  if (length(taken) > 0) {
    fail("The name of the column \"", taken[1], "\" is reserved. Rename it.")
  }
  columns <- c(names(first$variables), setdiff(names(first$computed), names(first$variables)), own)
  new_table(name, sum(vapply(parts, rows_of, 0)), columns, function(column, as) {
    stack_columns(Map(read_part, parts, seq_along(parts), column, as))
  })
}

# A data frame, or one for each implicate.
frames_of <- function(data) {
  frames <- if (is.data.frame(data)) {
    list(data)
  } else if (identical(class(data), "imputationList")) {
    data$imputations
  } else {
    data
  }
  if (!is.list(frames) || length(frames) == 0 || !all(vapply(frames, is.data.frame, TRUE))) {
    fail("`data` must be a data frame, or a list with one for each implicate.")
  }
  unname(frames)
}

# A name always means the ready-made design; "./scf" is a file.
read_design_file <- function(design) {
  texts <- ask("readyMade")
  bytes <- if (tolower(design) %in% names(texts)) {
    charToRaw(texts[[tolower(design)]])
  } else if (utils::file_test("-f", design)) {
    # The library refuses a longer file by its length.
    readBin(design, "raw", min(file.size(design), 2^22))
  } else {
    fail(
      "\"",
      design,
      "\" is neither a file nor a ready-made design. Give a path, or one of srs, ",
      toString(names(texts)),
      "."
    )
  }
  list(name = design, bytes = I(as.integer(bytes)))
}

described_sample <- function(design, data) {
  parts <- lapply(frames_of(data), function(frame) list(variables = frame))
  if (is.character(design) && length(design) == 1 && !is.na(design)) {
    if (tolower(design) != "srs") {
      return(list(parts = parts, file = read_design_file(design)))
    }
    design <- list(type = "srs")
  }
  if (!identical(class(design), "list") || is.null(names(design))) {
    fail(
      "With `data`, `design` must be a design file, a list of its keys, or \"srs\". A design object has its own data."
    )
  }
  list(parts = parts, keys = design)
}

survey_sample <- function(design, tag) {
  designs <- if (inherits(design, "svyimputationList")) {
    design$designs
  } else if (is_design(design)) {
    list(design)
  } else {
    design
  }
  if (!identical(class(designs), "list") || length(designs) == 0 || !all(vapply(designs, is_design, TRUE))) {
    fail(
      "`design` must come from svydesign() or svrepdesign(), or be a list of such, one for each implicate. ",
      "For a data frame, give it as `data`, and as `design` a design file, a list of its keys, or \"srs\"."
    )
  }
  parts <- lapply(unname(designs), design_part, tag = tag, stacked = length(designs) > 1)
  keys <- lapply(parts, `[[`, "keys")
  # A subset may leave each implicate's replicates with another rank.
  df <- unlist(lapply(keys, function(own) own$replicates$df))
  if (length(df) == length(keys)) {
    for (k in seq_along(keys)) {
      keys[[k]]$replicates$df <- min(df)
    }
  }
  if (!all(vapply(keys, identical, TRUE, keys[[1]]))) {
    refuse("implicates whose designs differ", "Make each with the same call.")
  }
  if (any(vapply(parts, function(part) !is.null(c(part$subset, part$domain)), TRUE))) {
    most <- max(vapply(parts, rows_of, 0))
    parts <- lapply(parts, function(part) add_rows(part, most - rows_of(part), weighted = FALSE))
  }
  list(parts = parts, keys = keys[[1]], from_survey = TRUE)
}

merge_keys <- function(keys, changes) {
  for (key in names(changes)) {
    nested <- identical(class(changes[[key]]), "list") && identical(class(keys[[key]]), "list")
    keys[[key]] <- if (nested && !is.null(names(changes[[key]]))) {
      merge_keys(keys[[key]], changes[[key]])
    } else {
      changes[[key]]
    }
  }
  keys
}

# `tag` sets the made-up labels of one sample's units apart from another's.
as_sample <- function(design, data, design_keys, tag) {
  if (!is.null(design_keys) && (!is.list(design_keys) || is.null(names(design_keys)) || "" %in% names(design_keys))) {
    fail("`design_keys` must be a named list, such as list(lonely = \"adjust\").")
  }
  sample <- if (is.null(data)) survey_sample(design, tag) else described_sample(design, data)
  keys <- as.list(sample$keys)
  if (length(sample$parts) > 1) {
    keys$implicates$column <- IMPLICATE
  }
  sample$keys <- merge_keys(keys, design_keys)
  sample
}
