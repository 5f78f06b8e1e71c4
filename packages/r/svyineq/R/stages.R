# Strata, clusters and sampling fractions, from svydesign().

lonely_rule <- function() {
  rule <- getOption("survey.lonely.psu", "fail")
  if (!isTRUE(rule %in% c("fail", "remove", "certainty", "adjust", "average"))) {
    fail("options(survey.lonely.psu) must be \"fail\", \"remove\", \"certainty\", \"adjust\" or \"average\".")
  }
  if (rule %in% c("adjust", "average") && isTRUE(getOption("survey.adjust.domain.lonely"))) {
    refuse(
      "options(survey.adjust.domain.lonely = TRUE)",
      "Set it to FALSE: a PSU without rows in a domain then counts with a total of zero."
    )
  }
  if (rule == "remove") "certainty" else rule
}

# Numbers the distinct pairs of two sets of codes.
nest_codes <- function(outer, inner) {
  pairs <- (outer - 1) * as.double(max(inner)) + inner
  match(pairs, unique(pairs))
}

# The labels of `ids = ~1` are row numbers, which identify nobody.
has_no_ids <- function(design) identical(names(design$cluster), "id") && is.null(attr(design$cluster, "terms"))

# The stages that add to survey's variance. Each has the labels of its strata and units, the number of units drawn and
# their sampling fraction, and the rows that lead its strata, once for each unit that a subset has dropped.
stages_of <- function(design, tag) {
  depth <- if (is.null(design$fpc$popsize)) 1 else ncol(design$cluster)
  ultimate <- as.double(getOption("survey.ultimate.cluster", FALSE))
  if (ultimate >= 1) {
    depth <- min(depth, ultimate)
  }
  parent <- rep(1L, length(design$prob))
  stages <- list()
  for (s in seq_len(depth)) {
    strata <- as_labels(design$strata[[s]], "strata", blank = "\"\"")
    units <- as_labels(design$cluster[[s]], "ids", blank = "\"\"")
    if (has_no_ids(design)) {
      units$levels <- paste(tag, units$levels)
    }
    group <- if (s == 1) strata$codes else nest_codes(parent, strata$codes)
    unit <- nest_codes(group, units$codes)
    drawn <- design$fpc$sampsize[, s]
    leads <- match(seq_len(max(group)), group)
    stages[[s]] <- list(
      strata = strata,
      units = units,
      drawn = drawn,
      is_stratified = max(group) > max(parent),
      fraction = if (is.null(design$fpc$popsize)) numeric(length(drawn)) else unname(drawn / design$fpc$popsize[, s]),
      dropped = rep(leads, pmax(0, drawn[leads] - tabulate(group[!duplicated(unit)], max(group))))
    )
    parent <- unit
  }
  stages
}

# Gives these rows a label each that no other has.
with_new_labels <- function(labels, rows, tag) {
  labels$codes[rows] <- length(labels$levels) + seq_along(rows)
  labels$levels <- c(labels$levels, sprintf("(%s %d outside the subset)", tag, seq_along(rows)))
  labels$values <- NULL
  labels
}

# survey marks the rows outside some subsets with an infinite `prob`, as it does those of weight 0.
outside_subset <- function(design) {
  outside <- unname(is.infinite(design$prob))
  if (any(outside)) outside & rowSums(is.infinite(as.matrix(design$allprob))) == 0 else outside
}

# A subset keeps the number of units drawn, but not those that hold none of its rows. Each comes back as one row.
staged_part <- function(design, tag, labelled) {
  n <- length(design$prob)
  if (n == 0) {
    fail("The design, or its subset, has no rows.")
  }
  stages <- stages_of(design, tag)
  dropped <- lapply(stages, `[[`, "dropped")
  rows <- c(seq_len(n), unlist(dropped))
  dropped_at <- c(rep(Inf, n), rep(seq_along(stages), lengths(dropped)))
  keys <- list(type = "multistage", weight = WEIGHT, lonely = lonely_rule())
  columns <- list()
  for (s in seq_along(stages)) {
    stage <- stages[[s]]
    name <- function(what) sprintf(if (s == 1) "(%s)" else paste0("(%s, stage ", s, ")"), what)
    if (s == 1 && isTRUE(design$has.strata)) {
      keys$strata <- name("stratum")
      columns[[keys$strata]] <- take_rows(stage$strata, rows)
    } else if (s > 1 && stage$is_stratified) {
      if (keys$lonely %in% c("adjust", "average") && any(stage$drawn == 1 & stage$fraction < 1)) {
        refuse(
          paste0("a stratum of stage ", s, " that has one unit, under \"", keys$lonely, "\""),
          "Merge it with another."
        )
      }
      # The strata within a unit are a stage of which all are drawn.
      keys$clusters <- c(keys$clusters, name("stratum"))
      keys$fraction <- c(keys$fraction, name("all strata"))
      columns[[name("stratum")]] <- take_rows(stage$strata, rows)
      columns[[name("all strata")]] <- rep(1, length(rows))
    }
    if (labelled || length(rows) > n || !has_no_ids(design) || is_subset_call(design)) {
      keys$clusters <- c(keys$clusters, name("unit"))
      columns[[name("unit")]] <- with_new_labels(take_rows(stage$units, rows), which(dropped_at == s), tag)
    }
    if (!is.null(design$fpc$popsize)) {
      keys$fraction <- c(keys$fraction, name("fraction"))
      columns[[name("fraction")]] <- replace(stage$fraction[rows], dropped_at < s, 1)
    }
  }
  inside <- c(!outside_subset(design), logical(length(rows) - n))
  list(
    variables = design$variables,
    place = if (length(rows) > n) replace(rows, -seq_len(n), NA),
    design = columns,
    keys = keys,
    subset = if (!all(inside)) inside,
    weight = replace(row_weights(design)[rows], !inside, mean(row_weights(design))),
    lacks_ids = has_no_ids(design),
    lost_psus = length(dropped[[1]]) > 0
  )
}
