package paperreport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

const paperSignificance = 0.05

const contrastLegend render.Paragraph = "A difference is the variant's share less the baseline's, in percentage points, with Newcombe's 95% interval. " +
	"p is from Fisher's exact test, two-sided. Runs needed is the size of each group at which a test at the 5% level would find " +
	"a true difference of the size seen four times in five; for B1/B it counts runs with faults."

// Meaning compares the arms with each other and with the control, and says what follows.
func Meaning(result paper.Result) render.Document {
	comparisons := slices.Concat(result.Cells.Comparisons(), result.ControlComparisons())
	if len(comparisons) == 0 {
		return render.Document{render.Paragraph(aloneText(result))}
	}
	faultFree, single := contrastTable("fault-free"), contrastTable("B1/B")
	var apart []string
	for _, c := range comparisons {
		name := fmt.Sprintf("%s %s against %s", paper.Title(c.Variant.Cipher), armLabel(c.Variant), armLabel(paper.Arm{Operator: c.Baseline}))
		add := func(table *render.Table, measure string, contrast paper.Contrast) {
			table.Add(contrastRow(name, contrast)...)
			if contrast.P < paperSignificance {
				apart = append(apart, fmt.Sprintf("%s in %s (p = %s)", name, measure, PValue(contrast.P)))
			}
		}
		add(&faultFree, "fault-free runs", c.FaultFree)
		if c.SingleFault != nil {
			add(&single, "B1/B", *c.SingleFault)
		}
	}
	doc := render.Document{faultFree}
	if len(single.Rows) > 0 {
		doc = append(doc, single)
	}
	return append(doc, contrastLegend, render.Paragraph(conclusionText(apart, len(faultFree.Rows)+len(single.Rows))))
}

const idealText = "A run has 188 items, so an ideal generator too has a fault in about half of its runs."

func aloneText(result paper.Result) string {
	share := result.All().Tally().FaultFree()
	low, high := share.Interval()
	return fmt.Sprintf("Runs without a fault: %d of %d (95%% interval %.0f%% to %.0f%%). %s "+
		"For a comparison, run a variant together with the original (--params original --params SET) or with the control (--cipher CIPHER,%s).",
		share.Count, share.Of, 100*low, 100*high, idealText, paper.ControlCipher)
}

func conclusionText(apart []string, tests int) string {
	if len(apart) == 0 {
		return "No comparison reaches p < 0.05: these runs show no difference. They do not exclude one inside the intervals. " + idealText
	}
	return fmt.Sprintf("Comparisons that reach p < 0.05: %s. The p-values are not adjusted for the %d comparisons made, "+
		"of which chance alone takes up to one in twenty that far. %s", strings.Join(apart, "; "), tests, idealText)
}

func contrastTable(measure string) render.Table {
	return render.Table{Columns: append(render.Left(measure), render.Right("variant", "baseline", "difference", "95% interval", "p", "runs needed")...)}
}

func contrastRow(name string, c paper.Contrast) []string {
	needed := "no difference"
	if c.RunsNeeded > 0 {
		needed = strconv.Itoa(c.RunsNeeded)
	}
	return []string{
		name, fmt.Sprintf("%d/%d", c.Variant.Count, c.Variant.Of), fmt.Sprintf("%d/%d", c.Baseline.Count, c.Baseline.Of),
		fmt.Sprintf("%+.1f", 100*c.Difference), fmt.Sprintf("%+.1f to %+.1f", 100*c.Low, 100*c.High), PValue(c.P), needed,
	}
}

// PValue writes a p-value to two significant digits.
func PValue(p float64) string { return fmt.Sprintf("%#.2g", p) }
