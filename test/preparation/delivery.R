# Writes examples/eu-silc/delivery.zip: 900 invented households under EU-SILC's column names. Run it from the root.
set.seed(14)
n <- 900
psu <- rep(1:90, each = 10)
stratum <- (psu - 1) %/% 10 + 1
d <- data.frame(DB030 = 1000 + 1:n, DB040 = c("North", "Centre", "South")[(stratum - 1) %/% 3 + 1], DB050 = stratum, DB060 = psu)
d$DB090 <- round(400 * exp(0.2 * rnorm(90))[psu] * runif(n, 0.8, 1.2), 3)

retired <- runif(n) < 0.27
adults <- 1 + (runif(n) < 0.65)
children <- ifelse(retired, 0, sample(0:3, n, TRUE, c(0.5, 0.22, 0.2, 0.08)))
home <- rep(1:n, adults + children)
member <- sequence(adults + children)
head_age <- ifelse(retired, sample(65:80, n, TRUE), sample(24:61, n, TRUE))
# A baby born after the income year is -1.
age <- ifelse(member <= adults[home], pmin(80, head_age[home] + sample(-3:3, length(home), TRUE)), sample(-1:19, length(home), TRUE))
r <- data.frame(RB030 = 100 * d$DB030[home] + member, RX030 = d$DB030[home], RB050 = d$DB090[home], RX020 = age)
r$RB090 <- sample(1:2, length(home), TRUE)

level <- exp(0.15 * rnorm(90)[psu] - 0.03 * stratum)[home]
works <- age >= 18 & age < 65 & runif(length(home)) < 0.8
pay <- round(works * level * rlnorm(length(home), 10.2, 0.6), 2)
p <- data.frame(PB030 = r$RB030, PY010G = pay)[age >= 16, ]
market <- 0.75 * rowsum(pay, home)[, 1] + rlnorm(n, 6.5, 1)
pensions <- rowsum((age >= 62 & !works) * level * rlnorm(length(home), 9.5, 0.4), home)[, 1]
benefits <- 1400 * children + 0.45 * pmax(0, 13000 * adults - market - pensions)
h <- round(data.frame(HB030 = d$DB030, HY020 = market + pensions + benefits, HY022 = market + pensions, HY023 = market), 2)

files <- list(D.csv = d, H.csv = h[sample(n), ], P.csv = p, R.csv = r)
paths <- file.path(tempdir(), names(files))
for (k in seq_along(files)) write.csv(files[[k]], paths[k], row.names = FALSE, quote = FALSE)
Sys.setFileTime(paths, "2024-01-01")
zip("examples/eu-silc/delivery.zip", paths, flags = "-jqX9")
