package attackreport

import (
	"context"
	"fmt"

	"github.com/drtsearch/drtsearch/cmd/internal/attackrun"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
)

// Page is the attacks as HTML.
func Page(_ context.Context, r *attackrun.Result, _ int) ([]byte, error) {
	p := webpage.New(title(r), document(r, true))
	for _, form := range r.Forms {
		if found := ofForm(r, form); r.Config.Mask == nil && len(found.Distinguishers) > 0 {
			if err := p.AddCharts(biasreport.AttackCharts([]biasreport.AttackCurve{{Name: form.Name, Ink: webpage.Blue, Report: found}})...); err != nil {
				return nil, err
			}
		}
	}
	p.Add(biasreport.Reproduce(command(r), r.Cipher())...)
	return p.Render()
}

func command(r *attackrun.Result) render.Command {
	config := r.Config
	c := append(biasreport.CommandStart("attack", r.Cipher()), "--params", config.Params, "--seed", fmt.Sprint(config.Seed))
	shell.AddFlag(&c, "form", config.Form)
	shell.AddFlag(&c, "rounds", config.Rounds)
	shell.AddFlag(&c, "effort", config.Effort)
	shell.AddFlag(&c, "samples", config.Samples)
	shell.AddFlag(&c, "difference", config.Difference.String())
	shell.AddFlag(&c, "mask", config.Mask.String())
	shell.AddFlag(&c, "forward-rounds", config.ForwardRounds)
	shell.AddFlag(&c, "threshold", config.Threshold)
	return render.Command(shell.Join(c...))
}
