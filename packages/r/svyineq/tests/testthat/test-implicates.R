skip_if_not_installed("mitools")
set.seed(4)
frames <- lapply(1:3, function(k) transform(staged, y = y * ifelse(g == "a", rlnorm(length(y), 0, 0.4), 1)))
imputed <- three_stages(mitools::imputationList(frames))

expect_as_pooled <- function(ours, fits) {
  theirs <- mitools::MIcombine(fits)
  expect_equal(unname(c(coef(ours), SE(ours))), unname(c(coef(theirs), SE(theirs))))
}

test_that("implicates are pooled as by MIcombine()", {
  expect_as_pooled(quietly(svyineq(~y, imputed, "mean")), with(imputed, svymean(~y)))
  replicated <- lapply(imputed$designs, function(design) suppressWarnings(as.svrepdesign(design, "JKn")))
  expect_as_pooled(quietly(svyineq(~y, replicated, "mean")), lapply(replicated, svymean, x = ~y))
  calibrated <- lapply(imputed$designs, calibrate, ~x, c(`(Intercept)` = 7000, x = 14000))
  expect_as_pooled(quietly(svyineq(~y, calibrated, "mean")), lapply(calibrated, svymean, x = ~y))
})

test_that("a subset may differ between implicates", {
  cut <- suppressWarnings(subset(imputed, y > 70))
  expect_as_pooled(quietly(svyineq(~y, cut, "total")), with(cut, svytotal(~y)))
  replicated <- lapply(imputed$designs, function(design) {
    subset(suppressWarnings(as.svrepdesign(design, "JKn")), y > 50)
  })
  expect_as_pooled(quietly(svyineq(~y, replicated, "total")), lapply(replicated, svytotal, x = ~y))
})

test_that("the sampling variance may be the first implicate's", {
  fits <- with(imputed, svymean(~y))
  ours <- quietly(svyineq(~y, imputed, "mean", design_keys = list(implicates = list(sampling_variance = "first"))))
  expect_equal(c(vcov(ours)), c(vcov(fits[[1]])) + 4 / 3 * var(vapply(fits, coef, 0)))
})

test_that("data frames are implicates too, and their factors are matched by label", {
  frames[[2]]$g <- factor(frames[[2]]$g, c("c", "b", "a"))
  keys <- list(
    type = "multistage",
    strata = "stratum",
    clusters = c("psu", "home"),
    fpc = c("psus", "homes", "persons")
  )
  ours <- quietly(svyineq(~y, keys, "mean", by = ~g, data = frames))
  theirs <- mitools::MIcombine(with(imputed, svyby(~y, ~g, FUN = svymean, covmat = TRUE)))
  expect_equal(unname(SE(ours)[-1]), unname(SE(theirs)))
})

test_that("implicates of different designs are refused", {
  expect_refused(list(three_stages(), svydesign(~1, weights = ~w, data = staged)), "designs differ")
})
