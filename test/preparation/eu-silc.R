# Writes eu-silc.json: the indicators of examples/eu-silc/delivery.zip by R's merge and laeken 0.5.2, with standard
# errors from 2,000 bootstrap replicates of survey 4.1.1. Run it from the root.
suppressMessages({ library(laeken); library(survey) })
member <- function(name) read.csv(unz("examples/eu-silc/delivery.zip", name))
d <- merge(member("R.csv"), member("D.csv"), by.x = "RX030", by.y = "DB030")
d <- merge(d, member("H.csv"), by.x = "RX030", by.y = "HB030")
d <- merge(d, member("P.csv"), by.x = "RB030", by.y = "PB030", all.x = TRUE)
d <- d[order(d$RB030), ]
age <- d$RX020
scale <- eqSS(d$RX030, pmax(age, 0))
y <- d$HY020 / scale
groups <- list("age < 18" = age < 18, "age >= 18 and age < 65" = age >= 18 & age < 65, "age >= 65" = age >= 65,
               "female == 1" = d$RB090 == 2, "female == 0" = d$RB090 == 1)

indicators <- function(w) {
  kept <- w > 0
  line <- arpt(y[kept], w[kept])
  mid <- function(rows) weightedMedian(y[rows & kept], w[rows & kept])
  rate <- function(x, rows = TRUE) arpr(x[rows & kept], w[rows & kept], threshold = line)$value / 100
  whole <- function(f, ...) f(y[kept], w[kept], ...)$value
  before <- rate(d$HY022 / scale)
  out <- c(
    median = mid(TRUE), poverty_line = unname(line), poverty_rate = whole(arpr) / 100,
    setNames(sapply(c(0.4, 0.5, 0.7), function(p) whole(arpr, p = p) / 100), sprintf("poverty_rate(line=%g)", c(0.4, 0.5, 0.7))),
    poor_median = mid(y < line), median_poverty_gap = whole(rmpg) / 100, qsr = whole(qsr), gini = whole(gini) / 100,
    "poverty_rate(y=before_transfers, at=poverty_line)" = before,
    "poverty_rate(y=before_pensions, at=poverty_line)" = rate(d$HY023 / scale),
    "1 - poverty_rate / poverty_rate(y=before_transfers, at=poverty_line)" = 1 - rate(y) / before,
    'median(where="age >= 65") / median(where="age < 65")' = mid(age >= 65) / mid(age < 65),
    employees = rate(y, d$PY010G > 0 & !is.na(d$PY010G))
  )
  for (name in names(groups)) {
    rows <- groups[[name]]
    out[sprintf('%s(where="%s")', c("poverty_rate", "median_poverty_gap", "median"), name)] <-
      c(rate(y, rows), 1 - mid(rows & y < line) / line, mid(rows))
  }
  out
}

set.seed(1)
design <- as.svrepdesign(svydesign(~DB060, strata = ~DB050, weights = ~RB050, data = d), type = "subbootstrap", replicates = 2000)
estimate <- indicators(d$RB050)
se <- apply(apply(weights(design, "analysis"), 2, indicators), 1, sd)
rows <- sprintf('  %s: [%.15g, %.4g]', encodeString(names(estimate), quote = '"'), estimate, se)
writeLines(c("{", paste(rows, collapse = ",\n"), "}"), "test/preparation/eu-silc.json")
