package stsreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/sts"
)

// nistLayout is finalAnalysisReport.txt of STS 2.1.2. Scripts parse it, so its
// wording and spacing are part of the format.
func (r Report) nistLayout() string {
	var out strings.Builder
	rule := strings.Repeat("-", 78) + "\n"
	out.WriteString(rule + "RESULTS FOR THE UNIFORMITY OF P-VALUES AND THE PROPORTION OF PASSING SEQUENCES\n" + rule)
	fmt.Fprintf(&out, "   generator is <%s>\n", r.Source)
	out.WriteString(rule + " C1  C2  C3  C4  C5  C6  C7  C8  C9 C10  P-VALUE  PROPORTION  STATISTICAL TEST\n" + rule)

	var general, excursion []sts.Summary
	for _, s := range r.Items {
		out.WriteString(nistRow(s))
		if s.Test == sts.RandomExcursions || s.Test == sts.RandomExcursionsVariant {
			excursion = append(excursion, s)
		} else {
			general = append(general, s)
		}
	}

	rule = strings.Repeat("- ", 40) + "-\n"
	out.WriteString("\n\n" + rule)
	if len(general) > 0 {
		out.WriteString("The minimum pass rate for each statistical test with the exception of the\nrandom excursion (variant) test is ")
		if s := slices.MaxFunc(general, func(a, b sts.Summary) int { return a.Total - b.Total }); s.Total == 0 {
			out.WriteString("undefined.\n\n")
		} else {
			fmt.Fprintf(&out, "approximately = %d for a\nsample size = %d binary sequences.\n\n", s.MinPassed, s.Total)
		}
	}
	if len(excursion) > 0 {
		out.WriteString("The minimum pass rate for the random excursion (variant) test")
		if s := excursion[len(excursion)-1]; s.Total == 0 {
			out.WriteString(" is undefined.\n\n")
		} else {
			fmt.Fprintf(&out, "\nis approximately = %d for a sample size = %d binary sequences.\n\n", s.MinPassed, s.Total)
		}
	}
	out.WriteString("For further guidelines construct a probability table using the MAPLE program\n" +
		"provided in the addendum section of the documentation.\n" + rule)
	return out.String()
}

func nistRow(s sts.Summary) string {
	var histogram strings.Builder
	for _, count := range s.Histogram {
		fmt.Fprintf(&histogram, "%3d ", count)
	}
	uniformity, proportion := "    ----    ", " ------     "
	if s.HasUniformity {
		uniformity = fmt.Sprintf(" %8.6f %s ", s.Uniformity, starIf(s.UniformityFault))
	}
	if s.Total > 0 {
		proportion = fmt.Sprintf("%4d/%-4d %s  ", s.Passed, s.Total, starIf(s.ProportionFault))
	}
	return histogram.String() + uniformity + proportion + s.Test.String() + "\n"
}

func starIf(fault bool) string {
	if fault {
		return "*"
	}
	return " "
}
