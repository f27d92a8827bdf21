# Fractional Gaussian noise from the package waveslim, one path a line.
args <- commandArgs(trailingOnly = TRUE)
if (!length(args) %in% 4:5) stop("usage: Rscript waveslim.R N HURST PATHS SEED [NOISE]")
n <- as.integer(args[1])
power <- 2 * as.numeric(args[2])
paths <- as.integer(args[3])
set.seed(as.integer(args[4]))
lag <- seq_len(n) - 1
acvs <- (abs(lag - 1)^power - 2 * lag^power + (lag + 1)^power) / 2

simulate <- waveslim::hosking.sim
if (length(args) == 5) {
  # hosking.sim takes no innovations, so this copy of it finds an rnorm that hands it row i.
  noise <- matrix(scan(args[5], quiet = TRUE), nrow = paths, byrow = TRUE)
  scope <- list(rnorm = function(count) noise[i, seq_len(count)])
  environment(simulate) <- list2env(scope, parent = environment(simulate))
}
for (i in seq_len(paths)) writeLines(paste(sprintf("%.17g", simulate(n, acvs)), collapse = " "))
