suppressPackageStartupMessages(library(survey))
data(api, package = "survey", envir = environment())
data(election, package = "survey", envir = environment())

example_file <- function(...) system.file("extdata", ..., package = "svyineq")
households <- read.csv(example_file("survey.csv"))
clustered <- function(data = households) svydesign(~psu, strata = ~stratum, weights = ~weight, data = data, nest = TRUE)

# Three stages, with unequal numbers of units, a certainty stratum, and strata within the PSUs.
staged <- local({
  set.seed(1)
  rows <- expand.grid(person = 1:3, home = 1:6, psu = 1:4, stratum = 1:5)
  rows <- rows[!(rows$psu == 4 & rows$stratum == 2) & !(rows$person == 3 & rows$home == 2), ]
  n <- nrow(rows)
  transform(
    rows,
    psus = c(9, 20, 4, 6, 12)[stratum],
    homes = 8 + psu,
    persons = 3 + home %% 3,
    block = home > 3,
    y = rlnorm(n, 3 + psu / 5),
    x = runif(n, 1, 3),
    w = runif(n, 5, 15),
    g = sample(letters[1:3], n, TRUE),
    h = sample(c("u", "v"), n, TRUE)
  )
})
three_stages <- function(data = staged) {
  svydesign(~ psu + home + person, strata = ~stratum, fpc = ~ psus + homes + persons, data = data, nest = TRUE)
}

quietly <- function(code) suppressWarnings(code, classes = "svyineq_warning")

with_options <- function(values, code) {
  old <- options(values)
  on.exit(options(old))
  code
}

gini_of <- function(y, w) sum(outer(w, w) * abs(outer(y, y, "-"))) / (2 * sum(w) * sum(w * y))

# The mean and the total, and their standard errors, are survey's.
expect_as_survey <- function(design, formula = ~y, tolerance = 1e-9) {
  ours <- quietly(svyineq(formula, design, c("mean", "total")))
  theirs <- list(svymean(formula, design, na.rm = TRUE), svytotal(formula, design, na.rm = TRUE))
  expect_equal(unname(coef(ours) / vapply(theirs, coef, 0)), c(1, 1), tolerance = 1e-12)
  expect_equal(unname(SE(ours) / vapply(theirs, function(stat) c(SE(stat)), 0)), c(1, 1), tolerance = tolerance)
}

expect_refused <- function(design, name, formula = ~y) {
  expect_error(svyineq(formula, design, "mean"), name, fixed = TRUE, class = "svyineq_design_error")
}
