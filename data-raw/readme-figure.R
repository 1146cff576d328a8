# Draws the README's plot from its example. Run from the package's root.

source("tools/dev/demo.R")
ggplot2::ggsave(
  "man/figures/decision.png",
  plot(fit),
  width = 6.5,
  height = 3.4,
  dpi = 100
)
