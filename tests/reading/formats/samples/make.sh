#!/bin/sh
# Writes this folder's files, of made-up trials, with R and its package foreign, GNU PSPP,
# LibreOffice, SheetJS (npm's xlsx) and PyPI's xport 2. None of them shares code with the library
# that reads its file. R's haven does, but without SAS nothing else writes a .sas7bdat.
set -e
cd "$(dirname "$0")"
export LC_ALL=C.UTF-8
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

Rscript - <<'R'
trials <- data.frame(
  study = factor(c("Müller", "张伟", "Adams")),
  events_treated = c(1L, 2L, NA), n_treated = c(100, 50, 70),
  events_control = c(4, 3, 1), n_control = c(90L, 60L, 70L)
)
saveRDS(trials, "trials.rds")
saveRDS(trials, "ascii.rds", ascii = TRUE, compress = FALSE, version = 2)
save(trials, file = "trials.rda", compress = "bzip2")
foreign::write.dta(trials, "trials.dta")
haven::write_sas(transform(trials, study = as.character(study)), "trials.sas7bdat")

# As haven leaves an SPSS file's columns.
coded <- trials
coded$study <- structure(c(7, 8, 9), labels = c("Müller" = 7, "张伟" = 8), class = "haven_labelled")
coded$events_treated <- structure(c(1, 2, 99), na_values = 99, class = "haven_labelled_spss")
coded$notes <- list(1, "a", NULL)
counts <- as.matrix(trials[1:2, -1])
rownames(counts) <- c("Müller", "张伟")
lists <- list(first = trials)
fit <- structure(list(data = trials), class = "model")
double <- function(x) 2 * x
save(coded, counts, lists, fit, double, file = "workspace.RData", compress = "xz")
saveRDS(1:3, "vector.rds")
R

cat > "$work/trials.sps" <<'SPSS'
SET LOCALE='UTF-8'.
DATA LIST LIST /study events_treated n_treated events_control n_control.
BEGIN DATA
3 1 100 4 90
1 2 50 3 60
2 99 70 1 70
END DATA.
VALUE LABELS study 3 'Müller' 1 '张伟' 2 'Adams'.
MISSING VALUES events_treated (99).
SAVE OUTFILE='trials.sav'.
SAVE OUTFILE='trials.zsav' /ZCOMPRESSED.
SPSS
pspp "$work/trials.sps" > /dev/null

cat > "$work/trials.csv" <<'CSV'
study,events_treated,n_treated,events_control,n_control
Müller,1,=50+50,4,90
张伟,2,50,3,60
Adams,,70,1,70
CSV
for format in xls ods; do
  soffice "-env:UserInstallation=file://$work" --headless --infilter=CSV:44,34,76 \
    --convert-to $format "$work/trials.csv" > /dev/null
done

node -e 'const x = require("xlsx"); x.writeFile(x.readFile("trials.ods"), "trials.xlsb", {compression: true})'

python3 - <<'PYTHON'
import xport

columns = {"study": ["A", "B"], "ai": [1, 2], "n1i": [100, 50], "ci": [4, 3], "n2i": [90, 60]}
with open("trials.xpt", "wb") as file:
    xport.from_columns(columns, file)
PYTHON
