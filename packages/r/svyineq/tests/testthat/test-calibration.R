by_g <- data.frame(g = letters[1:3], Freq = c(1500, 1800, 2100))
by_h <- data.frame(h = c("u", "v"), Freq = c(2500, 2900))
totals <- c(`(Intercept)` = 5400, gb = 1800, gc = 2100, x = 11000)
base <- svydesign(
  ~ psu + home,
  strata = ~stratum,
  fpc = ~ psus + homes,
  weights = ~w,
  data = staged,
  nest = TRUE
)
raked <- function(design) rake(design, list(~g, ~h), list(by_g, by_h), list(epsilon = 1e-13, maxit = 100))

calibrations <- list(
  postStratify = function(design) postStratify(design, ~g, by_g),
  rake = raked,
  linear = function(design) calibrate(design, ~ g + x, totals),
  raking = function(design) calibrate(design, ~ g + x, totals, calfun = "raking"),
  logit = function(design) calibrate(design, ~ g + x, totals, calfun = "logit", bounds = c(0.2, 9)),
  ratio = function(design) calibrate(design, ~ x - 1, totals["x"], variance = 1),
  aggregated = function(design) calibrate(design, ~x, totals[c(1, 4)], aggregate.stage = 2)
)

for (name in names(calibrations)) {
  test_that(paste(name, "has survey's variance, also with subsets and trimmed weights"), {
    design <- calibrations[[name]](base)
    expect_as_survey(design)
    expect_as_survey(subset(design, y > 60 & psu > 1))
    expect_as_survey(calibrations[[name]](subset(base, psu + stratum != 4 & home != psu)))
    expect_as_survey(trimWeights(design, upper = quantile(weights(design), 0.9)))
  })
}

test_that("a known total has no variance", {
  known <- quietly(svyineq(~x, calibrations$linear(base), "total"))
  expect_equal(unname(coef(known)), 11000)
  expect_true(is.na(SE(known)) || SE(known) < 1e-6)
})

test_that("what the library's one regression cannot hold is refused by name", {
  expect_refused(postStratify(postStratify(base, ~g, by_g), ~h, by_h), "calibrated more than once")
  expect_refused(calibrate(base, ~ g + x, totals, sparse = TRUE), "sparse = TRUE")
  two <- svydesign(~ psu + home, strata = ~stratum, fpc = ~ psus + homes, data = staged, nest = TRUE)
  within <- calibrate(two, ~1, rep(list(c(`(Intercept)` = 30)), 19), stage = 1)
  expect_refused(within, "within clusters")
})

test_that("negative calibrated weights are an error", {
  expect_error(
    svyineq(~y, calibrate(base, ~x, c(5400, 15500)), "mean"),
    "the weight is -",
    class = "svyineq_input_error"
  )
})
