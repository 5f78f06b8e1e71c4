# pps and two-phase designs. Their objects hold a matrix, not the method that made it, so a description is accepted
# only if it gives survey's own variance for the total of an arbitrary variable.

matches_survey <- function(part, design) {
  trial <- 2 + sin(seq_len(nrow(part$variables))^2)
  part$computed <- list(`(trial)` = trial)
  options <- list(y = "(trial)", measures = "total", ci = "t", where = condition_on(SUBSET))
  job <- list(
    compare = FALSE,
    samples = list(sample_table(list(part), "the design", SUBSET)),
    options = options,
    designs = list(list(keys = part$keys)),
    plugins = list(),
    conditions = SUBSET,
    from_survey = TRUE
  )
  ours <- run_job(job)$results
  theirs <- survey::svytotal(matrix(trial), design)
  isTRUE(all(abs(c(ours$estimate, ours$se^2) / c(coef(theirs), vcov(theirs)) - 1) < 1e-8))
}

# The joint probability of each pair of PSUs in a stratum. `covariances` holds 1 - p(i) p(j) / p(i, j).
joint_probabilities <- function(covariances, probability, stratum) {
  within <- lapply(split(seq_along(stratum), stratum), function(psus) {
    pairs <- which(upper.tri(diag(length(psus))), arr.ind = TRUE)
    cbind(psus[pairs[, 1]], psus[pairs[, 2]])
  })
  pairs <- do.call(rbind, within)
  both <- probability[pairs[, 1]] * probability[pairs[, 2]] / (1 - covariances[pairs])
  data.frame(first = pairs[, 1], second = pairs[, 2], probability = both)
}

pps_part <- function(design, tag) {
  if (!inherits(design, "pps") && is.null(design$fpc$popsize)) {
    return(with_calibration(staged_part(design, tag, TRUE), design))
  }
  if (ncol(design$cluster) > 1) {
    refuse("pps sampling in several stages", "Name the PSU alone in `ids` and `fpc`.")
  }
  part <- staged_part(design, tag, TRUE)
  probability <- if (inherits(design, "pps")) apply(as.matrix(design$allprob), 1, prod) else part$design[["(fraction)"]]
  part$design[["(fraction)"]] <- NULL
  part$design[["(probability)"]] <- as.double(probability)
  part$keys <- list(
    type = "pps",
    weight = WEIGHT,
    probability = "(probability)",
    strata = part$keys$strata,
    clusters = "(unit)"
  )
  methods <- if (inherits(design, "pps")) c("overton", "hartley-rao") else "brewer"
  if (identical(design$variance, "YG")) {
    id <- design$dcheck[[1]]$id
    leads <- !duplicated(id)
    part$design[["(unit)"]] <- as_labels(match(id, id[leads]), "ids")
    joint <- joint_probabilities(design$dcheck[[1]]$dcheck, probability[leads], design$strata[[1]][leads])
    part$keys$joint <- list(file = joint)
    methods <- "yates-grundy"
  }
  part <- with_calibration(part, design)
  for (method in methods) {
    part$keys$method <- method
    if (matches_survey(part, design)) return(part)
  }
  refuse(
    "this pps design: none of its estimators gives survey's variance",
    paste(
      "It takes pps = \"brewer\", \"overton\" and HR() without arguments, and joint probabilities with variance = \"YG\".",
      "PSUs of probability 1 need a stratum of their own, and post-strata need calibrate()."
    )
  )
}

twophase_part <- function(design, tag) {
  first <- design$phase1$full
  if (length(c(first$postStrata, design$phase2$postStrata)) > 0) {
    refuse("a calibrated two-phase design", DESCRIBE_IT)
  }
  included <- design$subset
  part <- staged_part(first, tag, FALSE)
  part$variables <- design$phase1$sample$variables
  part$place <- ifelse(included, cumsum(included), NA)
  part$design[["(included)"]] <- as.double(included)
  part$keys$type <- "twophase"
  part$keys$second_phase <- list(included = "(included)")
  if (isTRUE(design$phase2$has.strata)) {
    strata <- stats::model.frame(design$phase2$call$strata, first$variables, na.action = stats::na.pass)[[1]]
    part$design[["(second stratum)"]] <- as_labels(strata, "strata", blank = "\"\"")
    part$keys$second_phase$strata <- "(second stratum)"
  }
  part$subset <- replace(included, included, is.finite(design$prob))
  if (matches_survey(part, design)) {
    return(part)
  }
  refuse(
    "this two-phase design: its variance would not be survey's",
    paste("It takes a second phase that is a stratified sample of rows.", DESCRIBE_IT)
  )
}
