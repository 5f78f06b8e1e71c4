svyineq <- function(formula, design, measures = NULL, by = NULL, ..., data = NULL, design_keys = NULL, plugins = NULL) {
  if (missing(design)) {
    fail("Give `design`: a design object or, with `data`, a design file or \"srs\".")
  }
  options <- list(y = if (!missing(formula)) formula, measures = measures, by = by, ...)
  with_warnings(run_job(new_job(list(as_sample(design, data, design_keys, "row")), options, plugins)))
}

svyineq_compare <- function(
  formula,
  design,
  new_design = NULL,
  measures = NULL,
  by = NULL,
  between = NULL,
  ...,
  data = NULL,
  new_data = NULL,
  design_keys = NULL,
  new_design_keys = design_keys,
  plugins = NULL
) {
  if (missing(design)) {
    fail("Give `design`: a design object or, with `data`, a design file or \"srs\".")
  }
  samples <- list(as_sample(design, data, design_keys, "old row"))
  if (!is.null(new_design) || !is.null(new_data)) {
    samples[[2]] <- as_sample(if (is.null(new_design)) design else new_design, new_data, new_design_keys, "new row")
  }
  if (is.null(between) == (length(samples) == 1)) {
    fail(
      "Give either a second sample, as `new_design` or `new_data`, or two domains, as in between = list(sex = c(\"F\", \"M\"))."
    )
  }
  one_design <- is.null(new_design) &&
    identical(design_keys, new_design_keys) &&
    length(unique(lapply(samples, `[[`, "keys"))) == 1
  options <- list(
    y = if (!missing(formula)) formula,
    measures = measures,
    by = by,
    between = between_option(between),
    ...
  )
  with_warnings(run_job(new_job(samples, options, plugins, compare = TRUE, one_design = one_design)))
}

between_option <- function(between) {
  if (is.null(between)) {
    return(NULL)
  }
  if (inherits(between, "formula") && length(between) == 2 && is.name(between[[2]])) {
    between <- as.character(between[[2]])
  }
  if (is.character(between) && length(between) == 1) {
    return(list(column = between))
  }
  if (!is.list(between) || length(between) != 1 || is.null(names(between)) || anyNA(between[[1]])) {
    fail("Write `between` as list(sex = c(\"F\", \"M\")) for two values of a column, or as ~region for all of them.")
  }
  list(column = names(between), values = as_text(between[[1]]))
}

svyineq_measures <- function(plugins = NULL) {
  do.call(rbind, lapply(ask("measures", list(plugins = read_plugins(plugins))), as.data.frame))
}
