design <- clustered()
from_file <- function(formula, ..., data = households, file = example_file("design.yaml")) {
  svyineq(formula, file, ..., data = data)
}
written <- function(content, extension = ".yaml") {
  path <- tempfile(fileext = extension)
  if (is.raw(content)) {
    writeBin(content, path)
  } else {
    writeLines(content, path)
  }
  path
}

test_that("a design file, its keys and a ready-made design give survey's variance", {
  expected <- c(SE(svymean(~income, design)))
  keys <- list(type = "multistage", weight = "weight", strata = "stratum", clusters = "psu")
  expect_equal(unname(SE(from_file(~income, "mean"))), expected)
  expect_equal(unname(SE(from_file(~income, "mean", file = keys))), expected)
  nhanes <- transform(households, WTINT2YR = weight, SDMVSTRA = stratum, SDMVPSU = psu)
  expect_equal(unname(SE(from_file(~income, "mean", file = "nhanes-interview", data = nhanes))), expected)
  expect_equal(unname(SE(from_file(~income, "mean", file = "srs"))), sd(households$income) / sqrt(nrow(households)))
})

test_that("a design file is read in each encoding, and its faults have lines", {
  data <- stats::setNames(households[c("income", "weight")], c("income", "a\u00f1o\u20ac"))
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "CP1252")) {
    bytes <- iconv("type: weighted\r\nweight: a\u00f1o\u20ac\r\n", "UTF-8", encoding, toRaw = TRUE)[[1]]
    ours <- from_file(~income, "total", file = written(bytes), data = data)
    expect_equal(unname(coef(ours)), sum(households$weight * households$income))
  }
  expect_error(from_file(~income, file = written(c("type: weighted", "wieght: weight"))), "line 2: unknown key")
  expect_error(from_file(~income, file = "absent.yaml"), "neither a file nor a ready-made design")
})

test_that("a design's second file is given as a data frame", {
  replicated <- as.svrepdesign(design, "JKn", mse = TRUE)
  second <- data.frame(id = households$id, r = weights(replicated, "analysis"))[rev(seq_len(nrow(households))), ]
  file <- written(c(
    "type: replicate",
    "weight: weight",
    "replicates: { file: reps.dta, key: id, columns: 'r.*', method: custom, scale: 0.8333333333333334 }"
  ))
  expect_error(from_file(~income, file = file), "design_keys = list(replicates = list(file = frame))", fixed = TRUE)
  ours <- from_file(~income, "mean", file = file, design_keys = list(replicates = list(file = second)))
  expect_equal(unname(SE(ours)), unname(SE(svymean(~income, replicated))))
})

test_that("the library's options pass through, with data frames among them", {
  prices <- data.frame(region = unique(households$region), index = c(1.1, 0.9, 1.25, 1))
  steps <- list(join = list(file = prices, key = "region"), derive = c(real = "income / index"))
  ours <- quietly(svyineq(~real, design, "mean", prepare = steps, size = ~size, top_code = 1e5))
  real <- pmin(1e5, households$income / prices$index[match(households$region, prices$region)])
  expect_equal(unname(coef(ours)), weighted.mean(real, households$weight * households$size))
  expect_error(svyineq(~real, subset(design, age > 75), prepare = steps), "lost rows", class = "svyineq_design_error")
  steps$join$na <- 0.9
  expect_error(svyineq(~real, design, prepare = steps), "Make those values NA")
  expect_error(svyineq(~income, design, levle = 0.9), "Did you mean \"level\"", class = "svyineq_input_error")
  expect_error(svyineq(~income, design, "mean", NULL, 0.9), "Name each")
  expect_error(svyineq(~income, design, level = NA), "cannot be NA")
})

test_that("several variables, margins and frequencies are the library's", {
  both <- svyineq(~ income + I(gross_income / 2), design, "mean")
  expect_equal(unname(vcov(both)), unname(vcov(svymean(~ income + I(gross_income / 2), design))))
  margins <- svyineq(~income, design, "mean", by = ~ region + sex, margins = TRUE)
  expect_equal(SE(margins)[["All.F:mean"]], c(SE(svymean(~income, subset(design, sex == "F")))))
  expect_equal(names(as.data.frame(margins))[1:2], c("region", "sex"))
  expanded <- rep(households$income, households$size)
  expect_equal(
    unname(SE(from_file(~income, "mean", file = "srs", frequency = ~size))),
    sd(expanded) / sqrt(length(expanded))
  )
  expect_error(svyineq(~income, design, frequency = ~size), "frequency", class = "svyineq_design_error")
})

test_that("R evaluates the terms of a formula, and the library those of text", {
  by_r <- svyineq(
    ~ I(income / sqrt(size)),
    design,
    "mean",
    by = ~ I(age >= 65),
    where = ~ region %in% c("Coast", "Metro")
  )
  theirs <- svyby(~ I(income / sqrt(size)), ~ I(age >= 65), subset(design, region %in% c("Coast", "Metro")), svymean)
  expect_equal(SE(by_r)[-1], c(`FALSE:mean` = SE(theirs)[1], `TRUE:mean` = SE(theirs)[2]))
  by_text <- svyineq("income / sqrt(size)", design, "mean", where = "region in ['Coast', 'Metro']")
  expect_equal(SE(by_text), SE(by_r)[1])
  expect_equal(unname(coef(svyineq(~1, design, "total"))), sum(households$weight))
  expect_error(svyineq(~ income - size + age, design), "separates variables")
  expect_error(svyineq(~income, design, where = ~age), "TRUE or FALSE")
  expect_error(svyineq(~ I(income / 2), design, prepare = list(na = list(income = 14480))), "before `prepare`")
})

test_that("doubles cross with every bit", {
  data <- data.frame(y = c(0.1 + 0.2, pi, 1e100), g = c(1e5, 0.3, 0.1 + 0.2))
  ours <- quietly(from_file(~y, "median", by = ~g, file = "srs", data = data))
  expect_identical(
    coef(ours)[-1],
    c(`0.3:median` = pi, `0.30000000000000004:median` = 1e100, `100000:median` = 0.1 + 0.2)
  )
})

test_that("factors keep their order, value labels name domains, and SPSS's missing values are missing", {
  data <- transform(households, sex = factor(sex, c("X", "M", "F"), c("X", "\u7537", "F\u00e9")))
  ours <- from_file(~income, "mean", by = ~sex, data = data)
  expect_equal(as.data.frame(ours)$sex, c(NA, "\u7537", "F\u00e9"))
  expect_match(format(ours), "^\u7537 ", all = FALSE)
  data$kind <- structure(1 + households$id %% 4, labels = c(Rented = 1, Other = 2, Other = 3))
  expect_equal(
    as.data.frame(from_file(~income, "mean", by = ~kind, data = data))$kind,
    c(NA, "Rented", "Other (2)", "Other (3)", "4")
  )
  data$income <- structure(replace(households$income, 1:2, c(-9, 1e7)), na_values = -9, na_range = c(1e7, Inf))
  expect_warning(ours <- from_file(~income, "mean", data = data), "missing in 2 rows")
  expect_equal(unname(coef(ours)), weighted.mean(households$income[-(1:2)], households$weight[-(1:2)]))
})

test_that("bad input is an R error that says what to do, and the next call works", {
  expect_error(svyineq(~incme, design), "Did you mean \"income\"", class = "svyineq_input_error")
  expect_error(svyineq(~region, design), "is text, and is used as a number", class = "svyineq_error")
  expect_error(svyineq(~income, update(design, income = factor(income))), "is a factor")
  expect_error(svyineq(households$income, design), "as a formula")
  expect_error(svyineq_compare(~income, design), "Give either")
  expect_error(svyineq(~income, households), "give it as `data`")
  expect_error(svyineq(~income, design, data = households), "has its own data")
  expect_error(svyineq(~income, design, "gni"), "Did you mean \"gini\"")
  expect_error(
    from_file(~income, data = transform(households, weight = replace(weight, 7, NA))),
    "row 7, column \"weight\""
  )
  expect_error(from_file(~income, data = households[0, ]), "no rows")
  expect_length(coef(svyineq(~income, design, "mean")), 1)
})

test_that("a forked process gets an error, not a crash", {
  skip_on_os("windows")
  svyineq(~income, design, "mean")
  forked <- parallel::mclapply(
    1:2,
    function(k) tryCatch(svyineq(~income, design), error = conditionMessage),
    mc.cores = 2
  )
  expect_match(unlist(forked), "fork")
})

test_that("plugins in TypeScript or JavaScript last for one call", {
  ours <- svyineq(~income, design, "hoover", plugins = example_file("plugins", "hoover.ts"))
  mean <- weighted.mean(households$income, households$weight)
  expect_equal(unname(coef(ours)), weighted.mean(abs(households$income - mean), households$weight) / mean / 2)
  expect_error(svyineq(~income, design, "hoover"), "no measure \"hoover\"")
  square <- written(
    extension = ".js",
    c(
      "const { defineMeasure } = require('svyineq');",
      "module.exports = defineMeasure({ name: 'square', summary: 'Mean square', estimate: (s) => s.mean((y) => y * y) });"
    )
  )
  expect_equal(
    unname(SE(quietly(svyineq(~income, design, "square", plugins = square)))),
    c(SE(svymean(~ I(income^2), design)))
  )
  expect_true(all(c("gini", "square") %in% svyineq_measures(square)$name))
  expect_error(
    svyineq(~income, design, plugins = written("import fs from 'node:fs'; fs.x;", ".js")),
    "only \"svyineq\""
  )
  expect_error(svyineq(~income, design, plugins = written("export default {", ".js")), "failed to load")
})
