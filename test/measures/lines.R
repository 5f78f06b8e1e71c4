# The figures in lines.test.ts, from R survey and laeken. Run it from test/.
suppressMessages({library(survey); library(laeken)})
show <- function(name, ...) cat(sprintf("%s: %s\n", name, paste(sprintf("%.15g", c(...)), collapse = ", ")))
both <- function(name, x) show(name, coef(x), SE(x))
h <- read.csv("data/households.csv")
h$eq <- h$income / sqrt(h$members)
plan <- function(w, data = h) svydesign(~psu, strata = ~stratum, weights = w, nest = TRUE, data = data)
both("own line", svymean(~ as.numeric(income < line), plan(~weight)))
both("own line, alpha 2", svymean(~ I(pmax(1 - income / line, 0)^2), plan(~weight)))
both("own line, Watts", svymean(~ I(pmax(log(line / income), 0)), plan(~weight)))
both("children's mean", svyratio(~ I(eq * children), ~children, plan(~weight)))
means <- svytotal(~ I(eq * children) + children + I(eq * members) + members, plan(~weight))
names(means) <- c("a", "b", "e", "f"); dimnames(attr(means, "var")) <- list(names(means), names(means))
both("children less all", svycontrast(means, quote(a / b - e / f)))
show("type 4", coef(svyquantile(~income, plan(~weight), c(0.1, 0.5, 0.9), qrule = "hf4", ci = FALSE)))

# Whatever is estimated on the way is estimated again in each of the jackknife's replicates.
jackknife <- as.svrepdesign(plan(~weight), type = "JKn", mse = TRUE)
q <- function(y, w, p) { o <- order(y); y[o][which(cumsum(w[o]) >= p * sum(w) * (1 - 1e-12))[1]] }
again <- function(name, f) both(name, withReplicates(jackknife, function(w, data) f(w)))
again("child poverty", function(w) weighted.mean(h$eq < 0.6 * q(h$eq, w * h$members, 0.5), w * h$children))
again("gap before transfers", function(w) {
  weighted.mean(pmax(1 - (h$income - h$transfers) / (0.5 * weighted.mean(h$income, w)), 0), w)
})
again("trimmed mean", function(w) weighted.mean(h$income, w * (h$income <= q(h$income, w, 0.95))))
again("clamped mean", function(w) {
  logs <- c(q(log(h$income), w, 0.25), q(log(h$income), w, 0.75))
  fences <- exp(logs + c(-0.5, 0.5) * diff(logs))
  weighted.mean(pmin(pmax(h$income, fences[1]), fences[2]) / sqrt(h$members), w * h$members)
})

p <- merge(read.csv("data/persons.csv"), h[c("hh", "weight", "income", "transfers")])
p$scale <- eqSS("hh", "age", data = p)
p$eq <- p$income / p$scale
line <- arpt("eq", "weight", data = p)
show("EU", line, arpr("eq", "weight", data = p)$value / 100, rmpg("eq", "weight", data = p)$value / 100)
show("EU before transfers", arpr((p$income - p$transfers) / p$scale, p$weight, threshold = line)$value / 100)
p$band <- cut(p$age, c(-Inf, 17, 64, Inf))
show("EU by age", arpr("eq", "weight", breakdown = "band", data = p)$valueByStratum$value / 100)

w <- h$weight * h$members
cut <- function(p) q(h$eq, w, p)
show("OECD", weighted.mean(h$eq, w), cut(0.5), gini(h$eq, w)$value / 100, cut(0.9) / cut(0.1), cut(0.9) / cut(0.5),
     cut(0.5) / cut(0.1))
# Shares of the ordered population, with the household at a boundary split.
o <- order(h$eq)
L <- approxfun(c(0, cumsum(w[o])) / sum(w), c(0, cumsum((w * h$eq)[o])))
show("OECD shares", (L(1) - L(0.8)) / L(0.2), (L(1) - L(0.9)) / L(0.4))
for (z in c(0.5, 0.6) * cut(0.5))
  show("OECD poverty", z, weighted.mean(h$eq < z, w), 1 - weighted.mean(h$eq, w * (h$eq < z)) / z)
