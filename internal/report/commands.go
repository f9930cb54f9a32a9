package report

import (
	"fmt"

	"github.com/drtsearch/drtsearch/internal/shell"
	"github.com/drtsearch/drtsearch/search"
)

// commandLine spells every setting out, so that it outlives a change of defaults.
type commandLine []string

func flag[T comparable](c *commandLine, name string, value T) {
	var zero T
	if value != zero {
		*c = append(*c, "--"+name, fmt.Sprint(value))
	}
}

func (c *commandLine) switchOff(name string, on bool) {
	if !on {
		*c = append(*c, "--"+name+"=false")
	}
}

// SearchCommand is the command that repeats a search.
func SearchCommand(config search.Config) Command {
	c := commandLine{"drtsearch", "search", "--cipher", config.Cipher, "--seed", fmt.Sprint(config.Seed)}
	flag(&c, "space", config.Space)
	flag(&c, "strategy", config.Strategy)
	flag(&c, "fix", config.Fix)
	flag(&c, "islands", config.Islands)
	flag(&c, "population", config.Population)
	flag(&c, "generations", config.Generations)
	flag(&c, "budget", config.Budget)
	flag(&c, "finalists", config.Finalists)
	flag(&c, "samples", config.Samples)
	flag(&c, "specialize", config.Specialize)
	c.switchOff("control", config.Control)
	c.switchOff("checks", config.Checks)
	return Command(shell.Join(c...))
}

// EvalCommand is the command that repeats an evaluation.
func EvalCommand(config search.EvalConfig) Command {
	c := commandLine{"drtsearch", "eval", "--cipher", config.Cipher, "--params", config.Params.String(), "--seed", fmt.Sprint(config.Seed)}
	flag(&c, "samples", config.Samples)
	flag(&c, "form", config.Form)
	flag(&c, "first-round", config.FirstRound)
	flag(&c, "rounds", config.Rounds)
	c.switchOff("compare", config.Compare)
	if config.Thorough {
		c = append(c, "--thorough")
	}
	return Command(shell.Join(c...))
}
