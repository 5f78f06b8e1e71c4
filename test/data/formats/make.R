# Writes the haven-* fixtures from made-up values. Run in this folder: Rscript make.R
# Needs R with haven.
library(haven)

income <- c(1234.56, -0.1, NA, 1e15 + 0.5, 0, 99)
town <- c("Zürich", "", "Oslo", "NA", "Oslo", "€ zone")
long <- paste(rep("0123456789", 70), collapse = "")
region <- labelled(c(3, 1, 2, 9, 8, 5), c(West = 1, "Süd" = 2, East = 3, Other = 8, Other = 9))

stata <- data.frame(income, town, region, tagged = c(1, tagged_na("a"), 2, tagged_na("z"), NA, 3))
for (version in c(8, 10, 12)) write_dta(stata, sprintf("haven-%d.dta", version), version = version)
stata$essay <- c(strrep(long, 4), "", "short", "short", "é", strrep(long, 4))
for (version in 13:15) write_dta(stata, sprintf("haven-%d.dta", version), version = version)

spss <- data.frame(
  income, town, region,
  a_long_Variable_name = labelled_spss(c(1, 97, 98, -5, -1, 2), c(Yes = 1, No = 2, Refused = 97), na_values = c(97, 98)),
  ranged = labelled_spss(c(1, 97, 98, -5, -1, 0), na_values = 97, na_range = c(-Inf, -1)),
  sex = labelled_spss(c("m", "f", "x", "f", "m", "m"), c(Male = "m", Female = "f"), na_values = "x"),
  status = labelled(rep(c("self-employed", "unemployed"), 3), c(Own = "self-employed", None = "unemployed")),
  essay = c(long, "", "short", "short", "é", long),
  last = 1:6
)
write_sav(spss, "haven-plain.sav", compress = "none")
write_sav(spss, "haven-bytecode.sav", compress = "byte")
write_sav(spss, "haven-zlib.zsav", compress = "zsav")

sas <- data.frame(income, town, tagged = c(1, tagged_na("A"), 2, tagged_na("Z"), NA, 3))
write_xpt(sas, "haven-5.xpt", version = 5, name = "SURVEY")
write_xpt(data.frame(x = 1:3), "haven-narrow.xpt", version = 5, name = "NARROW")
sas$a_long_Variable_name <- structure(1:6, label = strrep("A label of over forty characters. ", 3))
write_xpt(sas, "haven-8.xpt", version = 8, name = "SURVEY")
write_sas(sas, "haven.sas7bdat")

# Stata 6 and 7, as the package foreign writes them.
old <- data.frame(income, town = c("Oslo", "Bern", "Oslo", "NA", "Oslo", "Rome"), count = c(1L, NA, 2147483640L, -4L, 5L, 6L),
                  region = factor(c("East", "West", NA, "East", "West", "West"), c("West", "East")))
attr(old, "var.labels") <- c("Net income", "Town", "Count", "Region")
for (version in 6:7) foreign::write.dta(old, sprintf("foreign-%d.dta", version), version = version)

described <- data.frame(income = labelled(c(10, -9, 30), c(Refused = -9), label = "Net income, €"), town = c("a", "b", "c"))
write_dta(described, "described.dta")
write_sav(described, "described.sav")
write_xpt(described, "described.xpt", name = "D")
write_sas(described, "described.sas7bdat")

# R's own files. `id` is a compact sequence, `text` a deferred string, and `sorted` a wrapper.
frame <- data.frame(
  id = 1:6, income = structure(income, label = "Net income"), town = c(town[1:4], NA, iconv("Zürich", "UTF-8", "latin1")),
  level = factor(c("low", "high", NA, "low", "high", "low"), c("unused", "low", "high")),
  year = factor(c(2020, 2010, 2020, 2010, 2020, 2010)), poor = c(TRUE, FALSE, NA, TRUE, TRUE, FALSE)
)
frame$half <- as.numeric(3:8)
frame$text <- as.character(c(1.5, 2, NA, 4, 5, 6))
frame$sorted <- sort(c(6, 5, 4, 3, 2, 1))
frame$region <- region
frame[c("ranged", "sex")] <- spss[c("ranged", "sex")]
frame$wide <- structure(readBin(as.raw(rep(c(1, 0, 0, 0, 0, 0, 32, 0, 0, 0, 0, 0, 0, 0, 0, 128), 3)), "double", 6), class = "integer64")
frame$lists <- as.list(1:6)
frame$matrix <- matrix(1:12, 6)
saveRDS(frame, "frame-plain.rds", compress = FALSE)
for (kind in c("gzip", "bzip2", "xz")) saveRDS(frame, sprintf("frame-%s.rds", kind), compress = kind)
saveRDS(frame, "frame-2.rds", version = 2)
writeBin(serialize(frame, NULL, xdr = FALSE), "frame-native.rds")
saveRDS(frame[1:2, 1:2], "frame-ascii.rds", ascii = TRUE)
saveRDS(1:3, "vector.rds")

# Code of every kind, to be stepped over.
code <- compiler::cmpfun(function(x, ...) { for (i in x) if (i > 1) stop(sum(i, ...)); function() y ~ x })
place <- new.env()
delayedAssign("promise", stop("evaluated"), assign.env = place)
others <- list(sum, quote(a + b), y ~ x, asNamespace("stats"), 1i, raw(2), expression(a), new("externalptr"), getClass("numeric"))
small <- data.frame(x = c(5, 7), row.names = c("a", "b"))
save(code, place, others, frame, small, file = "workspace.rda", eval.promises = FALSE)
