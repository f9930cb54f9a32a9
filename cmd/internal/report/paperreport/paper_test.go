package paperreport

import (
	"bytes"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// madeUpResult gives every run of the plan the faults that the function names.
func madeUpResult(t *testing.T, ciphers, sets []string, faults func(paper.Spec) string) paper.Result {
	t.Helper()
	plan, err := paper.NewPlan(ciphers, sets, []int{1}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var all paper.Cells
	for _, spec := range plan.Specs() {
		cell := paper.Cell{Spec: spec}
		if cell.Faults, err = paper.ParseFaults(faults(spec)); err != nil {
			t.Fatal(err)
		}
		all = append(all, cell)
	}
	return paper.Result{Version: paper.Version, Control: all.With(paper.Control),
		Cells: all.Where(func(c paper.Cell) bool { return c.Operator != paper.Control })}
}

func wantPhrases(t *testing.T, doc render.Document, phrases ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(doc.Text()), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in:\n%s", phrase, doc.Text())
		}
	}
}

func TestPaperShowsComputedBesidePrinted(t *testing.T) {
	result := madeUpResult(t, []string{"hc128"}, nil, func(paper.Spec) string { return "NOT-1" })
	wantPhrases(t, document(result),
		"Table 1: HC-128, method 1",
		"1 NOT-1 NOT-1 NOT-1 NOT-1 2 NOT-1 NOT-1 RE-1 REV-1 (differs) NOT-1 0 (differs)",
		"ROT 1 0/24 24 0 0 16/8 5 2 1 differs, through a differing cell",
		"on all 15 tests: 5 of 48",
		"HC-128 ROT 1 2 NOT-1 NOT-1 RE-1 REV-1 RE: no item is near a limit; REV:",
		"these runs show no difference")
}

func TestPaperNamesARealDifference(t *testing.T) {
	result := madeUpResult(t, []string{"chacha", "aes-ctr"}, []string{"original", "1:1,1:1,1:1,1:1"}, func(s paper.Spec) string {
		if s.Operator == paper.Custom {
			return "Freq NOT-148"
		}
		return ""
	})
	wantPhrases(t, document(result),
		"ChaCha 1:1,1:1,1:1,1:1 against 0/24 24/24 -100.0",
		"Comparisons that reach p < 0.05: ChaCha 1:1,1:1,1:1,1:1 against ROT in fault-free runs",
		"not adjusted for the 3 comparisons")
}

func TestPaperJSONReadsBack(t *testing.T) {
	want := madeUpResult(t, []string{"rabbit", "aes-ctr"}, nil, func(paper.Spec) string { return "CS-1 Seri" })
	var out bytes.Buffer
	if err := Write(&out, render.JSON, want); err != nil {
		t.Fatal(err)
	}
	if got, err := paper.ParseResult(out.Bytes()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDistinguisherConclusionFollowsTheMeasurement(t *testing.T) {
	uniform := paper.Distinguisher{Equations: 1 << 20, Update: paper.UniformUpdate(), Equation: paper.UniformUpdate()}
	violated, shifted := uniform, uniform
	violated.Violations = 1
	shifted.Equation[20] += 0.01
	for i, set := range []paper.Distinguisher{uniform, violated, shifted} {
		if got := distinguisherConclusion([]paper.Distinguisher{uniform, set}); strings.Contains(got, "departs") != (i > 0) {
			t.Errorf("set %d: %s", i, got)
		}
	}
}

func TestAnInterruptedExperimentShowsItsRunsAndNoConclusion(t *testing.T) {
	result := madeUpResult(t, []string{"rabbit"}, nil, func(paper.Spec) string { return "NOT-1" })
	result.Interrupted, result.Cells = true, result.Cells.Where(func(c paper.Cell) bool { return c.Case == 2 && c.Operator == paper.ROT || c.Case == 5 })
	result.Cells = slices.Delete(result.Cells, 1, 2) // ROT keeps case 2, and DRT case 5.
	doc := document(result)
	wantPhrases(t, doc, "INTERRUPTED", "of 2.")
	if rows := doc[1].(render.Table).Rows; len(rows) != 2 || rows[0][3] != "" || rows[1][1] != "" || rows[1][3] != "NOT-1" || strings.Contains(doc.Text(), "What it means") {
		t.Errorf("got:\n%s", doc.Text())
	}
}
