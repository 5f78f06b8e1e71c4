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
