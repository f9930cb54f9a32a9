package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/attack"
	"github.com/drtsearch/drtsearch/cmd/internal/attackrun"
	"github.com/drtsearch/drtsearch/cmd/internal/report/attackreport"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/diffusion"
)

var attackRuns = journalled[attackFlags, attackrun.Config, attackrun.Result]{
	kind:    "attack",
	declare: declareAttack,
	methods: []method[attackFlags, attackrun.Config, attackrun.Result]{{settings: attackSettings, run: attackrun.Run, share: attackrun.RunShare}},
	parse:   attackrun.Parse, write: attackreport.Write, details: attackreport.WriteDetails, page: attackreport.Page,
}

type attackFlags struct {
	set    cipherFlags
	config attackrun.Config
}

func declareAttack(f *attackFlags) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "attack",
		Short: "Find how many rounds the standard attacks reach",
		Long: `Search for the best differential-linear distinguisher of each round, and for key recovery with
probabilistic neutral bits. What it finds is a floor on what an expert can do.

--difference and --mask measure one distinguisher instead. With --forward-rounds too, they are the
forward part of a key recovery. Bits are written word:bit,bit+word:bit.`,
		Example: `  drtsearch attack --cipher salsa20
  drtsearch attack --design mine.go --params 5:3,6:10,1:3,12:4
  drtsearch attack --cipher salsa20 --rounds 5 --difference 7:0 \
    --mask 9:0+13:0+1:13
  drtsearch attack --cipher chacha --rounds 7 --forward-rounds 3 \
    --difference 13:13 --mask 11:0 --threshold 0.5`,
	}
	f.config.Settings = attack.DefaultSettings()
	c, flags := &f.config, cmd.Flags()
	f.set.addFlags(cmd)
	addSamplingFlags(cmd, &c.Seed, &c.Samples, "the most pairs on which to measure a distinguisher")
	flags.StringVar(&c.Form, "form", "", "`name` of the one reduced form to attack (default all)")
	flags.Var(countIn(&c.Rounds, 1, math.MaxInt32), "rounds", "last round to attack (default as far as the attacks reach)")
	flags.Var(countIn(&c.Effort, 1, attack.MaxEffort), "effort", "multiplies the work of the search; drtsearch search uses 1")
	flags.Var((*bitsValue)(&c.Difference), "difference", "the input bits to flip, as in 7:0")
	flags.Var((*bitsValue)(&c.Mask), "mask", "the output bits whose parity is measured, as in 8:12,13+9:0")
	flags.Var(countIn(&c.ForwardRounds, 1, math.MaxInt32), "forward-rounds", "the round of the mask, in a key recovery")
	flags.Float64Var(&c.Threshold, "threshold", 0, "least neutrality of a neutral bit, up to 0.9 (default the best found)")
	return cmd
}

func attackSettings(cmd *cobra.Command, f attackFlags, _ int) (attackrun.Config, error) {
	config := f.config
	cipher, params, err := f.set.resolve(cmd)
	if err != nil {
		return config, err
	}
	config.Cipher, config.Design, config.Params = cipher.Name, design.Source(cipher), params.String()
	if form, err := cipher.Form(config.Form); err == nil {
		config.Form = form.Name
	}
	return config, usage(config.Validate())
}

// bitsValue is a flag for a difference or a mask.
type bitsValue diffusion.Bits

func (b *bitsValue) String() string { return diffusion.Bits(*b).String() }

func (b *bitsValue) Type() string { return "bits" }

func (b *bitsValue) Set(text string) error { return (*diffusion.Bits)(b).UnmarshalText([]byte(text)) }
