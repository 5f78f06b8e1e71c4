counties <- function(...) svydesign(~1, fpc = ~p, data = transform(election_pps, y = Bush), ...)

test_that("pps designs have survey's variance", {
  for (design in list(
    counties(pps = "brewer"),
    counties(pps = "overton"),
    counties(pps = HR()),
    counties(pps = ppsmat(election_jointprob), variance = "YG"),
    counties(pps = "overton", variance = "YG")
  )) {
    expect_as_survey(design)
    expect_as_survey(subset(design, Nader > 0))
    # The variance of survey 4.1 ignores this calibration, so there it is refused.
    if (packageVersion("survey") >= "4.5") expect_as_survey(calibrate(design, ~ votes - 1, c(votes = 1.2e8)))
  }
})

test_that("Brewer's approximation takes strata and clusters", {
  sized <- transform(staged, p = (psu + stratum) / 12)
  expect_as_survey(svydesign(
    ~psu,
    strata = ~stratum,
    fpc = ~p,
    weights = ~w,
    data = sized,
    pps = "brewer",
    nest = TRUE
  ))
})

test_that("other pps designs are refused by name", {
  expect_refused(counties(pps = ppsmat(election_jointprob)), "this pps design")
  expect_refused(counties(pps = HR(sum(election$p^2) / 40)), "this pps design")
  sized <- transform(staged, p = pmin(1, psu / 4), q = 0.5)
  brewer <- function(...) svydesign(..., strata = ~stratum, data = sized, pps = "brewer", nest = TRUE)
  expect_refused(brewer(~psu, fpc = ~p), "probability 1")
  expect_refused(brewer(~ psu + home, fpc = ~ p + q), "several stages")
})

phased <- transform(staged, id = seq_along(y), measured = x > c(a = 1.5, b = 2, c = 2.3)[g], population = 5000)
phased$y[!phased$measured] <- NA
two_phases <- function(id = list(~id, ~id), ...) twophase(id, subset = ~measured, data = phased, ...)

test_that("two phases have survey's variance", {
  for (design in list(
    two_phases(strata = list(NULL, ~g), fpc = list(~population, NULL)),
    two_phases(fpc = list(~population, NULL)),
    two_phases(list(~stratum, ~id), strata = list(NULL, ~g), fpc = list(~ I(population / 100), NULL))
  )) {
    expect_as_survey(design)
    expect_as_survey(subset(design, h == "u"))
    expect_false(any(grepl("missing", quietly(svyineq(~y, design, "mean", by = ~h))$warnings)))
  }
})

test_that("other two-phase designs are refused by name", {
  expect_refused(two_phases(strata = list(NULL, ~g), method = "approx"), "approx")
  expect_refused(calibrate(two_phases(strata = list(NULL, ~g)), ~h, phase = 2), "calibrated two-phase")
  whole <- transform(phased, y = x, measured = stratum < 4)
  expect_refused(twophase(list(~id, ~stratum), subset = ~measured, data = whole), "this two-phase design")
})
