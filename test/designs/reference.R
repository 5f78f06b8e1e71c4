# The standard errors of totals in reference.test.ts, from R survey 4.1.1. Run it from test/.
suppressMessages(library(survey))
d <- read.csv("data/survey.csv")
b <- read.csv("data/survey_bootstrap.csv")
reps <- as.matrix(b[match(d$id, b$id), -1])
d$few <- d$income * (d$age == 40)
show <- function(name, design) {
  cat(sprintf("%s: %s\n", name, paste(sprintf("%.15g", SE(svytotal(~ income + few, design))), collapse = ", ")))
}
d$N <- 250000
show("srs", svydesign(~1, fpc = ~N, data = d))
show("weighted", svydesign(~1, weights = ~weight, data = d))
show("stratified", svydesign(~1, strata = ~stratum, weights = ~weight, data = d))
clustered <- function(...) svydesign(~psu, strata = ~stratum, nest = TRUE, data = d, ...)
show("clustered", clustered(weights = ~weight))
show("first-stage fpc", clustered(weights = ~weight, fpc = ~psu_count))
staged <- function(...) svydesign(~ psu + household, strata = ~stratum, nest = TRUE, data = d, ...)
show("two stages", staged(weights = ~weight, fpc = ~ psu_count + household_count))
show("derived weights", staged(fpc = ~ psu_count + household_count))
d$endless <- 1e9 * 1e9
show("second stage with replacement", staged(weights = ~weight, fpc = ~ psu_count + endless))

model <- ~ region + sex + age
totals <- colSums(model.matrix(model, d) * d$calibrated)
show("GREG, two stages", calibrate(staged(weights = ~weight, fpc = ~ psu_count + household_count), model, totals))
show("GREG, rows", calibrate(svydesign(~1, weights = ~weight, data = d), model, totals))

# survey refuses collinear models, so these take their residuals from lm.wfit.
residual <- function(name, model) {
  fit <- lm.wfit(model.matrix(model, d), cbind(d$income, d$few), d$calibrated)
  show(name, update(clustered(weights = ~calibrated), income = fit$residuals[, 1], few = fit$residuals[, 2]))
}
residual("collinear", ~ factor(age):region + factor(stratum) + sex + age + size)
residual("no intercept", ~ 0 + size + age)

replicated <- function(name, ...) show(name, svrepdesign(data = d, weights = ~weight, repweights = reps, ...))
replicated("bootstrap", type = "bootstrap", mse = FALSE)
replicated("brr", type = "BRR", mse = TRUE)
replicated("fay", type = "Fay", rho = 0.3, mse = TRUE)
replicated("sdr", type = "successive-difference", mse = TRUE)
replicated("jk1", type = "JK1", scale = 39 / 40, mse = TRUE)
replicated("jkn", type = "JKn", scale = 1, rscales = rep(c(0.5, 0.75), 20), mse = FALSE)
