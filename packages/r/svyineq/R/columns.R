# R's vectors as the library reads them: as numbers, or as labels, which are `codes` into distinct `levels`.

# Without the user-defined missing values that haven keeps from SPSS.
stored_values <- function(x) {
  values <- as.vector(unclass(x))
  range <- attr(x, "na_range")
  if (!is.null(attr(x, "na_values"))) {
    values[values %in% attr(x, "na_values")] <- NA
  }
  if (!is.null(range)) {
    values[which(values >= range[1] & values <= range[2])] <- NA
  }
  values
}

check_vector <- function(x, name) {
  if (!is.atomic(x) || NCOL(x) != 1 || is.complex(x) || is.raw(x)) {
    fail("Column \"", name, "\" is a ", class(x)[1], ". Give one number or label for each row.")
  }
  # Its doubles hold the bits of integers, which only that package's methods read.
  if (inherits(x, "integer64") && !isNamespaceLoaded("bit64")) {
    fail("Column \"", name, "\" is of class integer64. Run library(bit64) first.")
  }
}

as_numbers <- function(x, name) {
  check_vector(x, name)
  if (is.factor(x) || is.character(x)) {
    fail(
      "Column \"",
      name,
      "\" is ",
      if (is.factor(x)) "a factor" else "text",
      ", and is used as a number. ",
      "Convert it with as.numeric(as.character()), or compare it with text in quotes."
    )
  }
  as.double(if (inherits(x, "integer64")) x else stored_values(x))
}

# Different numbers never get the same text, and 100000 is not 1e+05.
as_text <- function(values) {
  if (!is.double(values)) {
    return(enc2utf8(as.character(values)))
  }
  text <- sprintf("%.15g", values + 0)
  inexact <- as.double(text) != values
  replace(text, inexact, sprintf("%.17g", values[inexact]))
}

# A blank is missing, as in every file that the library reads, unless `blank` names it.
as_labels <- function(x, name, blank = NA) {
  check_vector(x, name)
  values <- if (inherits(x, c("integer64", "Date", "POSIXct"))) as.character(x) else stored_values(x)
  distinct <- unique(values)
  distinct <- distinct[!is.na(distinct)]
  if (!is.character(distinct)) {
    distinct <- sort(distinct)
  }
  text <- if (is.factor(x)) enc2utf8(replace(levels(x), is.na(levels(x)), "<NA>")[distinct]) else as_text(distinct)
  text[text == ""] <- blank
  distinct <- distinct[!is.na(text)]
  labels <- list(codes = match(values, distinct), levels = text[!is.na(text)], ordered = !is.character(values))
  if (is.factor(x)) labels else with_value_labels(labels, distinct, attr(x, "labels", exact = TRUE))
}

# Value labels, as haven keeps them, name the levels. Two codes with one label stay apart.
with_value_labels <- function(labels, distinct, named) {
  if (is.null(names(named))) {
    return(labels)
  }
  labels$values <- labels$levels
  text <- enc2utf8(names(named))[match(distinct, as.vector(unclass(named)))]
  text <- ifelse(is.na(text) | text == "", labels$values, text)
  shared <- text %in% text[duplicated(text)]
  labels$levels <- as.character(ifelse(shared, paste0(text, " (", labels$values, ")"), text))
  labels
}

is_labels <- function(column) inherits(column, "list")

take_rows <- function(column, rows) {
  if (is.null(rows)) {
    column
  } else if (is_labels(column)) {
    replace(column, "codes", list(column$codes[rows]))
  } else {
    column[rows]
  }
}

stack_columns <- function(columns) {
  if (length(columns) == 1) {
    return(columns[[1]])
  }
  if (!is_labels(columns[[1]])) {
    return(unlist(columns, use.names = FALSE))
  }
  every <- function(field) unlist(lapply(columns, `[[`, field), use.names = FALSE)
  levels <- as.character(unique(every("levels")))
  codes <- unlist(lapply(columns, function(column) match(column$levels, levels)[column$codes]))
  stacked <- list(codes = codes, levels = levels, ordered = all(every("ordered")))
  if (length(every("values")) == length(every("levels"))) {
    stacked$values <- every("values")[!duplicated(every("levels"))]
  }
  stacked
}

read_vector <- function(x, name, as) if (as == "numbers") as_numbers(x, name) else as_labels(x, name)

# `read(column, as)` is called only for the columns that a run uses.
new_table <- function(name, rows, columns, read) {
  structure(list(name = name, rows = rows, columns = enc2utf8(columns), read = read), class = "svyineq_table")
}

frame_table <- function(frame, name) {
  new_table(name, nrow(frame), names(frame), function(column, as) read_vector(frame[[column]], column, as))
}
