# FARIMA(0, d, 0) from the package fracdiff, one path a line.
#
#   fbmcheck certify --process farima --command 'Rscript fracdiff.R {n} {d} {paths} {seed}'
#   fbmcheck certify --process farima --draws n \
#       --command 'Rscript fracdiff.R {n} {d} {paths} {seed} {noise}'
args <- commandArgs(trailingOnly = TRUE)
if (!length(args) %in% 4:5) stop("usage: Rscript fracdiff.R N D PATHS SEED [NOISE]")
n <- as.integer(args[1])
d <- as.numeric(args[2])
paths <- as.integer(args[3])
set.seed(as.integer(args[4]))
noise <- if (length(args) == 5) matrix(scan(args[5], quiet = TRUE), nrow = paths, byrow = TRUE)

for (i in seq_len(paths)) {
  x <- if (is.null(noise)) {
    fracdiff::fracdiff.sim(n, d = d)
  } else {
    fracdiff::fracdiff.sim(n, d = d, innov = noise[i, ])
  }
  # cat() alone would keep 7 digits, too few to show an error of 1e-9.
  writeLines(paste(sprintf("%.17g", x$series), collapse = " "))
}
