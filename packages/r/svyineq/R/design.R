# The design objects of survey, as parts (see sample.R).

is_design <- function(x) {
  inherits(x, c("survey.design", "svyrep.design", "multiframe", "multiphase", "DBimputationList"))
}

design_part <- function(design, tag, stacked) {
  if (inherits(design, c("DBIsvydesign", "DBIrepdesign", "DBimputationList", "tbl_lazy_svy"))) {
    refuse(
      "a design whose data are in a database",
      "Read the columns into a data frame, and make the design from that."
    )
  }
  if (inherits(design, "grouped_svy")) {
    refuse("the groups of group_by()", "Ungroup the design, and give them as `by`.")
  }
  full <- attr(design, "full_design")
  if (is_design(full) && sum(row_weights(design) != 0) < sum(row_weights(full) != 0)) {
    return(prepared_subset_part(design, full, tag, stacked))
  }
  part <- if (inherits(design, "svyrep.design")) {
    replicate_part(design)
  } else if (inherits(design, "twophase2")) {
    twophase_part(design, tag)
  } else if (inherits(design, "pps") || (inherits(design, "survey.design2") && isTRUE(design$pps))) {
    pps_part(design, tag)
  } else if (inherits(design, "survey.design2")) {
    with_calibration(staged_part(design, tag, stacked), design)
  } else if (inherits(design, "twophase")) {
    refuse("twophase(method = \"approx\")", "Use method = \"full\".")
  } else {
    refuse(paste0("a design of class \"", class(design)[1], "\""), DESCRIBE_IT)
  }
  if (!any(part$weight[if (is.null(part$subset)) TRUE else part$subset] != 0)) {
    fail("The design, or its subset, has no rows.")
  }
  # Where nothing is left of the other rows, one stands for them, so that the library warns of a line that has moved.
  drops_rows <- part$keys$type %in% c("multistage", "replicate") && is.null(part$keys$calibration)
  if (drops_rows && is_subset_call(design) && is.null(part$subset)) add_rows(part, 1, weighted = TRUE) else part
}

is_subset_call <- function(design) is.call(design$call) && "subset" %in% all.names(design$call[[1]])

row_weights <- function(design) {
  as.double(unlist(if (inherits(design, "svyrep.design")) design$pweights else 1 / design$prob, use.names = FALSE))
}

# After convey_prep(), a subset is set against the lines of the whole population, whose design it carries.
prepared_subset_part <- function(design, full, tag, stacked) {
  rows <- match(rownames(design$variables), rownames(full$variables))
  weights <- row_weights(design)
  is_kept <- function(name) identical(as.vector(design$variables[[name]]), as.vector(full$variables[[name]][rows]))
  intact <- !anyNA(rows) && !anyDuplicated(rows) && all(weights == 0 | weights == row_weights(full)[rows])
  if (!intact || !all(vapply(names(design$variables), is_kept, TRUE))) {
    refuse(
      "a subset whose weights, variables or row names were changed after convey_prep()",
      "Give the whole design, and the subset's condition as `domain`."
    )
  }
  part <- design_part(full, tag, stacked)
  part$domain <- places_of(part) %in% rows[weights != 0]
  part
}

REPLICATE_METHODS <- c(
  JK1 = "jk1",
  JKn = "jkn",
  JK2 = "jk2",
  BRR = "brr",
  Fay = "fay",
  ACS = "sdr",
  `successive-difference` = "sdr",
  bootstrap = "bootstrap",
  subbootstrap = "bootstrap",
  mrbbootstrap = "bootstrap"
)

replicate_part <- function(design) {
  stored <- design$repweights
  compressed <- inherits(stored, "repweights_compressed")
  weights <- if (compressed) stored$weights else stored
  rscales <- rep_len(as.double(design$rscales), ncol(weights))
  # survey leaves a replicate of scale 0 out of the replicates' mean too.
  used <- which(rscales > 0)
  columns <- lapply(used, function(r) {
    function() {
      values <- as_numbers(if (is.data.frame(weights)) weights[[r]] else weights[, r], paste("replicate", r))
      if (compressed) values[stored$index] else values
    }
  })
  names(columns) <- sprintf("(replicate %d)", used)
  method <- unname(REPLICATE_METHODS[design$type])
  if (is.na(method) || (method == "fay" && is.null(design$rho))) {
    method <- "custom"
  }
  df <- as.double(survey::degf(design))
  if (!isTRUE(df > 0)) {
    refuse("replicates with no degrees of freedom", "Give the whole design, and select rows with `domain`.")
  }
  replicates <- list(
    columns = names(columns),
    method = method,
    rho = if (method == "fay") design$rho,
    scale = as.double(design$scale),
    rscales = rscales[used],
    df = df,
    center = if (isTRUE(design$mse)) "estimate" else "mean",
    combined = isTRUE(design$combined.weights)
  )
  list(
    variables = design$variables,
    design = columns,
    weight = row_weights(design),
    keys = list(type = "replicate", weight = WEIGHT, replicates = replicates)
  )
}
