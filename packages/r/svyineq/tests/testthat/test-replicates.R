strata <- svydesign(~psu, strata = ~stratum, weights = ~w, data = subset(staged, psu < 3), nest = TRUE)

expect_as_replicated <- function(design) {
  # By default svytotal() takes a certainty stratum to have no variance, whatever its replicate weights say.
  with_options(list(survey.drop.replicates = FALSE), expect_as_survey(design))
  ours <- quietly(svyineq(~y, design, "gini"))
  theirs <- withReplicates(design, function(w, data) gini_of(data$y, w))
  expect_equal(unname(c(coef(ours), SE(ours), ours$results$df)), unname(c(coef(theirs), SE(theirs), degf(design))))
}

test_that("each type of replicates has survey's variance, around the estimate or the mean", {
  set.seed(2)
  for (mse in c(FALSE, TRUE)) {
    for (type in c("JKn", "BRR", "bootstrap", "subbootstrap")) {
      expect_as_replicated(as.svrepdesign(strata, type, mse = mse))
    }
    expect_as_replicated(as.svrepdesign(strata, "Fay", fay.rho = 0.3, mse = mse, compress = FALSE))
    expect_as_replicated(as.svrepdesign(svydesign(~stratum, weights = ~w, data = staged), "JK1", mse = mse))
    expect_as_replicated(as.svrepdesign(three_stages(), "mrbbootstrap", mse = mse))
  }
})

test_that("scale, rscales and combined.weights are carried over", {
  set.seed(3)
  factors <- matrix(rexp(nrow(staged) * 12), ncol = 12)
  made <- function(...) suppressWarnings(svrepdesign(data = staged, weights = ~w, ...))
  for (mse in c(FALSE, TRUE)) {
    other <- function(...) made(type = "other", scale = 0.07, rscales = c(0, 1:11 / 6), mse = mse, ...)
    expect_as_replicated(other(repweights = factors, combined.weights = FALSE))
    expect_as_replicated(other(repweights = as.data.frame(factors * staged$w), combined.weights = TRUE))
    for (type in c("ACS", "successive-difference", "JK2")) {
      expect_as_replicated(made(type = type, repweights = factors * staged$w, mse = mse))
    }
  }
})

test_that("a jackknife with a correction, a subset and calibrated replicates are survey's", {
  design <- as.svrepdesign(svydesign(~psu, strata = ~stratum, fpc = ~psus, data = staged, nest = TRUE), "JKn")
  expect_as_replicated(design)
  expect_as_replicated(subset(design, g == "a"))
  expect_as_replicated(postStratify(design, ~g, data.frame(g = letters[1:3], Freq = c(300, 350, 400))))
})

test_that("a replicate that is empty in a domain gives NA, unless it is to be skipped", {
  design <- as.svrepdesign(strata, "JKn")
  inside <- ~ stratum == 1 & psu == 1
  expect_true(is.na(SE(quietly(svyineq(~y, design, "mean", domain = inside)))))
  skipping <- list(replicates = list(undefined = "skip"))
  expect_equal(quietly(svyineq(~y, design, "mean", design_keys = skipping))$design$keys$replicates$undefined, "skip")
})
