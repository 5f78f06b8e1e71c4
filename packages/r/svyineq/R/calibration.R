# postStratify(), rake() and calibrate(), as the library's key `calibration`.
#
# Each leaves a regression in the design, with variables x, weights c and a scale v: the variance is that of z - v x'b,
# where b regresses z/v on x. The library's v is the final weight w. Giving it the variables x v/w and the weights
# c (w/v)^2 makes the two the same, also where weights were trimmed afterwards.

regression_of <- function(step) {
  if (inherits(step, "greg_calibration")) {
    if (step$stage != 0) {
      refuse("calibrate() within clusters (stage > 0)", "Calibrate a design with replicate weights.")
    }
    if (!inherits(step$qr, "qr")) {
      refuse("the variables of calibrate(sparse = TRUE)", "Use sparse = FALSE.")
    }
    basis <- qr.qy(step$qr, diag(1, nrow(step$qr$qr), step$qr$rank))
    return(list(x = basis, c = 1, v = as.double(step$w)))
  }
  margins <- if (inherits(step, "raking")) unclass(step) else list(step)
  v <- attr(margins[[length(margins)]], "weights")
  # survey sweeps out the unweighted means of raked margins.
  c <- if (inherits(step, "raking")) 1 else attr(step, "oldweights")
  if (is.null(v) || is.null(c)) {
    refuse(paste0("a calibration of class \"", class(step)[1], "\""), DESCRIBE_IT)
  }
  list(margins = lapply(margins, as.integer), c = as.double(c), v = as.double(v))
}

with_calibration <- function(part, design) {
  if (length(design$postStrata) == 0) {
    return(part)
  }
  if (length(design$postStrata) > 1) {
    refuse(
      "weights that were calibrated more than once (by postStratify(), rake() or calibrate())",
      "Calibrate once on all the variables, or calibrate a design with replicate weights."
    )
  }
  fit <- regression_of(design$postStrata[[1]])
  real <- seq_along(fit$v)
  if (length(real) != length(design$prob)) {
    refuse("a calibration whose rows are not those of the design", DESCRIBE_IT)
  }
  # A subset has forgotten the weights of the other rows, which any will serve for.
  outside <- which(outside_subset(design))
  part$weight[outside] <- abs(fit$v[outside])
  w <- part$weight[real]
  ratio <- ifelse(w == 0, 0, fit$v / w)
  if (any(w == 0 & fit$v != 0)) {
    refuse("weights that were set to 0 after calibration", "Select rows with `where`.")
  }
  # The rows that stand for dropped units take no part in the others' regression.
  added <- rows_of(part) - length(real)
  if (!is.null(fit$margins) && all(w == 0 | abs(ratio - 1) < 1e-12)) {
    columns <- lapply(fit$margins, function(margin) as_labels(c(margin, integer(added)), "margin"))
    kind <- "categorical"
  } else {
    indicators <- function(margin) lapply(unique(margin), function(level) margin == level)
    x <- if (is.null(fit$margins)) asplit(fit$x, 2) else unlist(lapply(fit$margins, indicators), recursive = FALSE)
    columns <- lapply(x, function(values) c(values * ratio, numeric(added)))
    kind <- "numeric"
  }
  names(columns) <- sprintf("(calibration %d)", seq_along(columns))
  part$keys$calibration <- list(base_weight = "(base weight)", intercept = kind == "categorical")
  part$keys$calibration[[kind]] <- I(names(columns))
  part$design <- c(part$design, columns, list(`(base weight)` = c(ifelse(w == 0, 0, fit$c / ratio^2), rep(1, added))))
  part
}
