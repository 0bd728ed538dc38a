# The benchmark's figure in circlize.
suppressMessages(library(circlize))
rows <- function(name) read.table(paste0(name, ".txt"), sep = "\t")
karyotype <- read.table("karyotype.txt")
kind <- c(commandArgs(trailingOnly = TRUE), "svg")[1]
path <- paste0("circlize.", kind)
if (kind == "png") png(path, 7, 7, units = "in", res = 300) else get(kind)(path, 7, 7)
circos.par(start.degree = 90, cell.padding = c(0, 0, 0, 0), points.overflow.warning = FALSE)
circos.initializeWithIdeogram(karyotype[karyotype$V1 == "band", c(2, 5, 6, 3, 7)])
track <- function(name, height, draw) {
  circos.genomicTrack(rows(name), ylim = c(0, 1), track.height = height, panel.fun = function(region, value, ...) draw(region, value))
}
shade <- colorRamp2(c(0, 1), c("lightyellow", "navy"))
track("scatter", 0.13, function(region, value) circos.genomicPoints(region, value, pch = 16, cex = 0.2))
track("histogram", 0.11, function(region, value) circos.genomicRect(region, value, ytop.column = 1, ybottom = 0, col = "orange", border = NA))
track("heatmap", 0.04, function(region, value) circos.genomicRect(region, value, ytop = 1, ybottom = 0, col = shade(value[[1]]), border = NA))
track("line", 0.11, function(region, value) circos.genomicLines(region, value))
links <- rows("links")
circos.genomicLink(links[, c(1, 2, 2)], links[, c(4, 5, 5)])
invisible(dev.off())
