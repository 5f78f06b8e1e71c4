test_that("one stage has survey's variance", {
  expect_as_survey(svydesign(~1, weights = ~w, data = staged))
  expect_as_survey(svydesign(~1, fpc = ~fpc, data = apisrs), ~api00)
  expect_as_survey(svydesign(~1, strata = ~stype, fpc = ~fpc, weights = ~pw, data = apistrat), ~api00)
  expect_as_survey(svydesign(~dnum, fpc = ~fpc, data = apiclus1), ~enroll)
  expect_as_survey(clustered(), ~income)
})

test_that("several stages have survey's variance", {
  expect_as_survey(three_stages())
  expect_as_survey(svydesign(~ dnum + snum, fpc = ~ fpc1 + fpc2, data = apiclus2), ~enroll)
  expect_as_survey(svydesign(~ psu + home, strata = ~stratum, weights = ~w, data = staged, nest = TRUE))
  fractions <- ~ I(1 / (1 + stratum)) + I(0.3 + psu / 10)
  expect_as_survey(svydesign(~ psu + home, strata = ~stratum, fpc = fractions, data = staged, nest = TRUE))
  unbounded <- transform(staged, homes = Inf)
  expect_as_survey(
    svydesign(~ psu + home, strata = ~stratum, fpc = ~ psus + homes, weights = ~w, data = unbounded, nest = TRUE)
  )
})

test_that("strata of a later stage are carried over", {
  design <- svydesign(~ psu + home, strata = ~ stratum + block, fpc = ~ psus + homes, data = staged, nest = TRUE)
  expect_as_survey(design)
  expect_as_survey(subset(design, y > 60))
})

test_that("survey.ultimate.cluster leaves out the later stages", {
  with_options(list(survey.ultimate.cluster = TRUE), expect_as_survey(three_stages()))
})

test_that("each rule for a lonely PSU is survey's", {
  design <- three_stages(subset(staged, stratum != 1 | psu == 1))
  expect_error(
    svyineq(~y, design, "mean"),
    "only one PSU.*options\\(survey.lonely.psu\\)",
    class = "svyineq_input_error"
  )
  # Earlier versions of survey centre "adjust" at zero.
  for (rule in c("remove", "certainty", "average", if (packageVersion("survey") >= "4.5") "adjust")) {
    with_options(list(survey.lonely.psu = rule), {
      expect_warning(svyineq(~y, design, "median"), "Only one PSU", class = "svyineq_warning")
      expect_as_survey(design)
      expect_as_survey(subset(design, stratum != 4 & psu != 2))
    })
  }
  with_options(
    list(survey.lonely.psu = "adjust", survey.adjust.domain.lonely = TRUE),
    expect_refused(design, "survey.adjust.domain.lonely")
  )
})

test_that("a subset keeps the units that hold none of its rows", {
  for (design in list(three_stages(), svydesign(~1, strata = ~stratum, weights = ~w, data = staged))) {
    expect_as_survey(subset(design, y > 100))
    expect_as_survey(subset(design, psu == 1 & g == "a"))
    expect_as_survey(subset(subset(design, stratum < 4), home > 1))
    expect_as_survey(subset(design, stratum == 2))
    expect_as_survey(design[staged$g == "b", ])
    expect_as_survey(design[staged$g == "b", drop = FALSE])
    expect_as_survey(update(subset(design, g == "c"), z = y * x), ~z)
  }
  expect_error(svyineq(~y, subset(three_stages(), y < 0)), "no rows")
})

test_that("a subset gives what `where` gives on the whole design", {
  measures <- c("gini", "median", "qsr")
  for (variance in c("linearized", "jackknife")) {
    cut <- quietly(svyineq(~income, subset(clustered(), age > 75), measures, by = ~sex, variance = variance))
    whole <- quietly(svyineq(~income, clustered(), measures, by = ~sex, variance = variance, where = ~ age > 75))
    expect_equal(as.data.frame(cut), as.data.frame(whole))
  }
  expect_match(format(cut)[1], paste(sum(households$age > 75), "rows"))
})

test_that("a subset warns that it moves a relative line, and only then", {
  for (design in list(clustered(), as.svrepdesign(clustered(), "JKn"))) {
    women <- subset(design, sex == "F")
    expect_match(quietly(svyineq(~income, women, "poverty_rate"))$warnings, "^subset\\(\\) also picks", all = FALSE)
    expect_silent(svyineq(~income, women, "mld"))
  }
})

test_that("a subset of a design from convey_prep() is set against everyone's line", {
  prepared <- function(design) structure(design, full_design = structure(design, full_design = TRUE))
  for (design in list(clustered(), as.svrepdesign(clustered(), "JKn"))) {
    old <- quietly(svyineq(~income, subset(prepared(design), age > 64), "poverty_rate"))
    expect_equal(
      as.data.frame(old),
      as.data.frame(quietly(svyineq(~income, design, "poverty_rate", domain = ~ age > 64)))
    )
    changed <- update(subset(prepared(design), age > 64), income = 2 * income)
    expect_refused(changed, "convey_prep()", ~income)
  }
  line <- 0.6 * coef(svyquantile(~income, clustered(), 0.5))
  poor <- svymean(~ as.numeric(income < line), subset(clustered(), age > 64))
  expect_equal(unname(coef(old)), unname(coef(poor)))
})

test_that("rows of weight 0, or with a missing value, stay in the design", {
  holes <- transform(staged, w = ifelse(psu == 2 & stratum == 1, 0, w), y = ifelse(psu == 3 & stratum == 3, NA, y))
  expect_as_survey(svydesign(~psu, strata = ~stratum, weights = ~w, data = holes, nest = TRUE))
})

test_that("the degrees of freedom are survey's", {
  design <- subset(clustered(), age > 75)
  expect_equal(quietly(svyineq(~income, design, "mean"))$results$df, degf(design))
})
