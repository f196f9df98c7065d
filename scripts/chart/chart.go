// Package chart draws the benchmarks' bar charts as SVG.
package chart

import (
	"fmt"
	"html"
	"math"
	"os"
	"strings"
)

// A Panel is a column of bars, one group for each label.
type Panel struct {
	Title  string
	Series []Series
	// Log makes the axis logarithmic, with bars that start at 1.
	Log bool
}

// length is that of a value's bar, in a unit of its own.
func (p Panel) length(value float64) float64 {
	if p.Log {
		return math.Log(max(value, 1))
	}
	return value
}

// A Series has a value for each label; 0 draws nothing.
type Series struct {
	Name   string
	Values []float64
}

const (
	labelWidth, panelWidth, valueWidth = 170, 330, 50
	top, barHeight, groupGap           = 64, 11, 7
)

var colours = []string{"#1b6ca8", "#d08a2e"}

// Write draws panels side by side, each with a line at the value 1.
func Write(path, title string, labels []string, panels ...Panel) error {
	var svg strings.Builder
	text := func(x, y float64, attributes, content string) {
		fmt.Fprintf(&svg, "<text x=\"%.0f\" y=\"%.0f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(content))
	}
	step := len(panels[0].Series)*barHeight + groupGap
	width, height := labelWidth+len(panels)*panelWidth, top+len(labels)*step+26
	fmt.Fprintf(&svg, "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" font-family=\"sans-serif\" font-size=\"11\" fill=\"#222\">\n", width, height)
	svg.WriteString("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n")
	text(12, 22, `font-size="14" font-weight="bold"`, title)
	for i, label := range labels {
		text(labelWidth-10, float64(top+i*step+(step-groupGap)/2+4), `text-anchor="end"`, label)
	}
	for i, panel := range panels {
		left, most := float64(labelWidth+i*panelWidth), 2.0
		for _, series := range panel.Series {
			for _, value := range series.Values {
				most = max(most, value)
			}
		}
		scale := (panelWidth - valueWidth) / panel.length(most)
		text(left, top-14, `font-weight="bold"`, panel.Title)
		fmt.Fprintf(&svg, "<path d=\"M%.1f %dV%d\" stroke=\"#999\" stroke-dasharray=\"3\"/>\n", left+panel.length(1)*scale, top-5, top+len(labels)*step-2)
		for j, series := range panel.Series {
			text(left+float64(130*j), float64(height-9), `font-weight="bold" fill="`+colours[j]+`"`, series.Name)
			for k, value := range series.Values {
				if y := top + k*step + j*barHeight; value > 0 {
					fmt.Fprintf(&svg, "<rect x=\"%.0f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"/>\n", left, y, panel.length(value)*scale, barHeight-1, colours[j])
					text(left+panel.length(max(value, 1))*scale+4, float64(y+barHeight-2), `font-size="10"`, Figure(value))
				}
			}
		}
	}
	return os.WriteFile(path, []byte(svg.String()+"</svg>\n"), 0o644)
}

// Figure writes a value with as many digits as a benchmark can stand behind.
func Figure(value float64) string {
	switch {
	case value >= 20:
		return fmt.Sprintf("%.0f", value)
	case value >= 2:
		return fmt.Sprintf("%.1f", value)
	case value >= 0.1:
		return fmt.Sprintf("%.2f", value)
	}
	return fmt.Sprintf("%.3f", value)
}
