package evalreport

import (
	"context"
	"fmt"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/cmd/internal/render/webpage"
	"github.com/drtsearch/drtsearch/cmd/internal/report/biasreport"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
	"github.com/drtsearch/drtsearch/search"
)

// Page is the evaluation as HTML.
func Page(ctx context.Context, e *search.Evaluation, jobs int) ([]byte, error) {
	cipher := e.Cipher()
	original, _ := cipher.Set(string(search.Original))
	p := webpage.New(title(e), document(e))
	for _, measured := range e.Forms {
		form, err := cipher.Form(measured.Form)
		if err != nil {
			return nil, err
		}
		curves := []biasreport.Curve{{Name: "given", Params: e.Config.Params, Ink: webpage.Blue, Rounds: measured.Rounds}}
		if measured.Original != nil {
			curves = append(curves, biasreport.Curve{Name: string(search.Original), Params: original, Ink: webpage.Black, Rounds: measured.Original.Rounds})
		}
		if err := biasreport.AddForm(ctx, p, form, curves, len(curves), e.Config.Seed, jobs); err != nil {
			return nil, err
		}
	}
	p.Add(biasreport.Reproduce(command(e.Config, cipher), cipher)...)
	return p.Render()
}

// command is the command that repeats an evaluation.
func command(config search.EvalConfig, cipher *ciphers.Cipher) render.Command {
	c := append(biasreport.CommandStart("eval", cipher), "--params", config.Params.String(), "--seed", fmt.Sprint(config.Seed))
	shell.AddFlag(&c, "samples", config.Samples)
	shell.AddFlag(&c, "form", config.Form)
	shell.AddFlag(&c, "first-round", config.FirstRound)
	shell.AddFlag(&c, "rounds", config.Rounds)
	c.SwitchOff("compare", config.Compare)
	if config.Thorough {
		c = append(c, "--thorough")
	}
	return render.Command(shell.Join(c...))
}
