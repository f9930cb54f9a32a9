package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/internal/names"
)

// runKinds is the one table of the commands that keep a journal. An entry gives
// a command its place in the help, --out, --shard, merge, report and submit.
var runKinds = []runKind{searchRuns, evalRuns, attackRuns, trailRuns, paperRuns}

// runKind is a journalled, whatever its types.
type runKind interface {
	name() journal.Kind
	// newCommand returns the command. If describe is set, it only tells describe what it would run.
	newCommand(describe func(journal.Experiment)) *cobra.Command
	// replay finishes an open run with its stored settings.
	replay(cmd *cobra.Command, run *journal.Run, out outputs) error
	// report shows a stored result.
	report(cmd *cobra.Command, results []byte, out outputs) error
}

func kindOf(e journal.Experiment) (runKind, error) {
	i := slices.IndexFunc(runKinds, func(kind runKind) bool { return kind.name() == e.Kind })
	if i < 0 {
		return nil, fmt.Errorf("this drtsearch has no command %.40q, which made the run; upgrade drtsearch", e.Kind)
	}
	return runKinds[i], nil
}

// kindNames lists them, as in "search, eval or paper".
func kindNames() string {
	var all []string
	for _, kind := range runKinds {
		all = append(all, string(kind.name()))
	}
	return names.Either(all)
}
