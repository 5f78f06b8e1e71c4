design <- clustered()

test_that("two domains are compared as by svyttest()", {
  ours <- as.data.frame(svyineq_compare(~income, design, measures = "mean", between = list(sex = c("F", "M"))))
  theirs <- svyttest(income ~ sex, design)
  expect_equal(c(ours$estimate, ours$t), unname(c(theirs$estimate, theirs$statistic)))
  expect_equal(ours$second - ours$first, ours$estimate)
})

test_that("all the values of a column get a joint test", {
  tests <- svyineq_compare(~income, design, measures = "mean", between = ~region)$tests
  expect_equal(tests$name, "wald")
  expect_lt(tests$p, 1e-6)
})

test_that("the variances of independent samples add, whichever is a subset", {
  old <- subset(svydesign(~1, weights = ~weight, data = households), age > 60)
  new <- svydesign(~1, weights = ~weight, data = transform(households, income = gross_income))
  expect_silent(ours <- svyineq_compare(~income, old, new, "mean"))
  sides <- lapply(list(old, new), svymean, x = ~income)
  expect_equal(unname(coef(ours)), diff(vapply(sides, coef, 0)))
  expect_equal(c(vcov(ours)), sum(vapply(sides, vcov, 0)))
})

test_that("overlapping waves are matched by PSU", {
  later <- transform(households, income = gross_income)[rev(seq_len(nrow(households))), ]
  change <- unname(c(SE(svymean(~ I(gross_income - income), design))))
  expect_equal(unname(SE(svyineq_compare(~income, design, clustered(later), "mean", overlap = TRUE))), change)
  from_file <- svyineq_compare(
    ~income,
    example_file("design.yaml"),
    measures = "mean",
    overlap = TRUE,
    data = households,
    new_data = later
  )
  expect_equal(unname(SE(from_file)), change)

  rows <- svydesign(~1, weights = ~weight, data = households)
  expect_error(svyineq_compare(~income, rows, rows, overlap = TRUE), "ids = ~1", class = "svyineq_design_error")
  named <- function(data) svydesign(~id, weights = ~weight, data = data)
  expect_equal(
    unname(SE(svyineq_compare(~income, named(households), named(later), "mean", overlap = TRUE))),
    c(SE(svymean(~ I(gross_income - income), rows)))
  )
  expect_error(svyineq_compare(~income, subset(design, age > 75), design, overlap = TRUE), "lost PSUs")
})
