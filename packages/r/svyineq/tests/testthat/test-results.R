design <- clustered()
result <- svyineq(~income, design, c("mean", "gini"), by = ~region)
regions <- paste0(sort(unique(households$region)), ":mean")
means <- svyby(~income, ~region, design, svymean, covmat = TRUE)

test_that("coef, SE and vcov are named and valued as by svyby()", {
  expect_equal(unname(coef(result)[regions]), unname(coef(means)))
  expect_equal(unname(SE(result)[regions]), unname(SE(means)))
  expect_equal(unname(vcov(result)[regions, regions]), unname(vcov(means)))
  expect_equal(sqrt(diag(vcov(result))), SE(result))
  sexes <- svyineq(~income, design, "mean", by = ~sex, covariance = TRUE)
  expect_equal(unname(vcov(sexes)[-1, -1]), unname(vcov(svyby(~income, ~sex, design, svymean, covmat = TRUE))))
})

test_that("svycontrast takes linear and nonlinear contrasts", {
  figures <- function(stat) unname(c(coef(stat), SE(stat)))
  expect_equal(
    figures(svycontrast(result, c(`Metro:mean` = 1, `Coast:mean` = -1))),
    figures(svycontrast(means, c(Metro = 1, Coast = -1)))
  )
  expect_equal(
    figures(svycontrast(result, list(a = quote(`Metro:mean` / `Coast:mean`), b = quote(log(`Plains:mean`))))),
    figures(svycontrast(means, list(a = quote(Metro / Coast), b = quote(log(Plains)))))
  )
  expect_equal(figures(svycontrast(result, c(0, 2, numeric(8)))), 2 * unname(c(coef(result)[2], SE(result)[2])))
  expect_error(svycontrast(result, c(Metro = 1)), "no result Metro")
})

test_that("what cannot be computed is NA with a warning, and spoils no other result", {
  losses <- clustered(transform(households, income = replace(income, 1, -5)))
  expect_warning(partial <- svyineq(~income, losses, c("mld", "mean")), "NA for mld", class = "svyineq_warning")
  expect_equal(is.na(coef(partial)), c(mld = TRUE, mean = FALSE))
  expect_equal(
    c(SE(svycontrast(partial, quote(log(mean))))),
    SE(partial)[["mean"]] / coef(partial)[["mean"]],
    ignore_attr = TRUE
  )
  expect_true(all(is.na(influence(partial)[, "mld"])))
})

test_that("confint gives the library's limits, at any level", {
  plain <- svyineq(~income, design, "mean", ci = "t")
  for (level in c(0.95, 0.8)) {
    expect_equal(
      confint(plain, level = level),
      confint(svymean(~income, design), level = level, df = 120),
      ignore_attr = TRUE
    )
  }
  rare <- svyineq(~income, design, "poverty_rate(of=value, line=4000)", ci = "korn-graubard")
  theirs <- svyciprop(~ I(income < 4000), design, method = "beta", level = 0.9)
  expect_equal(c(confint(rare, level = 0.9)), c(confint(theirs)), ignore_attr = TRUE)

  skewed <- as.data.frame(svyineq(~income, design, c("mean", "gini"), by = ~region, level = 0.99))
  expect_true("skewed" %in% skewed$interval)
  expect_equal(
    confint(result, level = 0.99),
    cbind(`0.5 %` = skewed$lower, `99.5 %` = skewed$upper),
    ignore_attr = "dimnames"
  )
  expect_equal(dimnames(confint(result, "gini", 0.9)), list("gini", c("5 %", "95 %")))
  expect_error(confint(result, level = 95), class = "svyineq_input_error")
})

test_that("u* has the estimate's standard error as that of its total, in a subset too", {
  for (own in list(design, subset(design, age > 75))) {
    fit <- quietly(svyineq(~income, own, c("gini", "mean")))
    u <- influence(fit)
    expect_equal(unname(SE(svytotal(u, own))), unname(SE(fit)))
    expect_equal(u[, "mean"], (own$variables$income - coef(fit)[["mean"]]) / sum(weights(own)))
  }
})

test_that("a result keeps the options of its time, and survives being saved", {
  lonely <- three_stages(subset(staged, stratum != 1 | psu == 1))
  fit <- with_options(list(survey.lonely.psu = "average"), quietly(svyineq(~y, lonely, "gini")))
  expect_equal(sqrt(c(vcov(unserialize(serialize(fit, NULL))))), unname(SE(fit)))
})

test_that("the data frame has a row for each result, and the table shows them", {
  frame <- as.data.frame(result)
  expect_equal(names(frame)[1:6], c("region", "measure", "estimate", "se", "lower", "upper"))
  expect_equal(frame$region[1:3], c(NA, NA, "Coast"))
  expect_equal(frame$estimate[2], gini_of(households$income, households$weight))
  expect_output(print(result), "Coast +mean +48,545 +2,042")
  expect_match(format(result, "tex"), "toprule", all = FALSE)
  clash <- as.data.frame(svyineq(~income, update(design, n = sex), "mean", by = ~n))
  expect_equal(clash$domain.n, c(NA, "F", "M"))
})

test_that("plot draws intervals and curves, and leaves the settings as they were", {
  file <- tempfile(fileext = ".pdf")
  pdf(file, compress = FALSE, useKerning = FALSE)
  before <- par(c("mfrow", "mar"))
  plot(svyineq(~income, design, c("mean", "lorenz(p=[0.2, 0.4, 0.6, 0.8])"), by = ~sex))
  expect_silent(plot(result, "gini"))
  expect_equal(par(c("mfrow", "mar")), before)
  expect_error(plot(result, "theil"), "no measure theil")
  dev.off()
  drawn <- readLines(file, warn = FALSE, skipNul = TRUE)
  for (text in c("(mean)", "(lorenz\\(p\\))", "(All)")) {
    expect_true(any(grepl(text, drawn, fixed = TRUE, useBytes = TRUE)))
  }
})
