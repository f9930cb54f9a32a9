package main

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"slices"
	"text/template"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/drtsearch/drtsearch/cmd/internal/paper"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/report/opreport"
	"github.com/drtsearch/drtsearch/cmd/internal/report/paperreport"
	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/sts"
)

//go:embed paper.md.tmpl
var pageTemplate string

// page is what the template draws on.
type page struct {
	paper.Result
	Pooled, Strongest paper.Comparison
	Distinguishers    []paper.Distinguisher
}

// build returns the files of the docs folder by name.
func build(ctx context.Context, results []byte) (map[string][]byte, error) {
	result, err := paper.ParseResult(results)
	if err != nil {
		return nil, err
	}
	if err := checkFull(result); err != nil {
		return nil, err
	}
	comparisons := result.Cells.Comparisons()
	p := page{Result: result, Pooled: comparisons[len(comparisons)-1], Strongest: comparisons[0]}
	for _, c := range comparisons[:len(comparisons)-1] {
		if c.FaultFree.P < p.Strongest.FaultFree.P {
			p.Strongest = c
		}
	}
	if p.Distinguishers, err = paper.MeasureDistinguishers(ctx, nil, paper.DefaultSteps, func(float64) {}); err != nil {
		return nil, err
	}
	text, textErr := p.render()
	figure, figureErr := opreport.Plot(paper.Figure1(), figureName)
	stored, storedErr := result.Compact()
	return map[string][]byte{pageName: text, figureName: figure, resultsName: stored}, errors.Join(textErr, figureErr, storedErr)
}

func checkFull(result paper.Result) error {
	plan, err := paper.NewPlan(nil, nil, nil, nil)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(result.All(), plan.Specs(), func(c paper.Cell, s paper.Spec) bool { return c.Spec == s }) {
		return errors.New("the page needs every run: give it the results.json of `drtsearch paper --out DIR` with no selection")
	}
	return nil
}

func (p page) render() ([]byte, error) {
	t, err := template.New(pageName).Funcs(template.FuncMap{
		"agreement":  paperreport.Agreement,
		"meaning":    paperreport.Meaning,
		"runs":       paperreport.Runs,
		"tallies":    paperreport.Tallies,
		"p":          paperreport.PValue,
		"title":      paper.Title,
		"operators":  operatorTable,
		"idealShare": idealShare,
		"bits": func(sets []paper.Distinguisher, bits ...int) render.Document {
			return paperreport.DistinguisherTables(sets, bits)
		},
		"points":  func(x float64) string { return fmt.Sprintf("%+.1f", 100*x) },
		"percent": func(x float64) string { return fmt.Sprintf("%.0f%%", 100*x) },
		"minus":   func(a, b int) int { return a - b },
	}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = t.Execute(&text, p)
	return text.Bytes(), err
}

// AsPrinted is the pooled comparison on the counts of the paper's Table 6.
func (p page) AsPrinted() paper.Contrast {
	share := func(operator paper.Operator) paper.Share {
		cells := p.Cells.With(operator)
		s := paper.Share{Of: len(cells)}
		for _, arm := range cells.Arms() {
			total, _ := arm.PrintedTotal()
			s.Count += total.A
		}
		return s
	}
	return paper.NewContrast(share(paper.ROT), share(paper.DRT))
}

func operatorTable(width drt.Width, list string) (render.Document, error) {
	ops, err := drt.ParseList(width, list)
	return render.Document{opreport.Table(ops)}, err
}

// idealShare is the chance of a run without a fault if each of the items had
// 1,000 exactly uniform p-values, independent of the other items'.
func idealShare(items int) float64 {
	failures := distuv.Binomial{N: paper.Sequences, P: sts.DefaultConfig().Alpha}
	margin := 3 * failures.StdDev()
	inRange := failures.CDF(math.Floor(failures.Mean()+margin)) - failures.CDF(math.Floor(failures.Mean()-margin))
	return math.Pow(inRange*(1-sts.UniformityThreshold), float64(items))
}
