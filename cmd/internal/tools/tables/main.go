// Command tables runs the long searches and writes their results into the docs.
// Run it from the repository's root. Each search keeps a journal under -work,
// so an interrupted run goes on where it stopped.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/progress"
	"github.com/drtsearch/drtsearch/search"
)

var (
	work        = flag.String("work", "runs", "`folder` for the journals; delete it after changing the search")
	names       = flag.String("ciphers", "salsa20,chacha,rabbit,hc128", "the ciphers to do")
	study       = flag.Bool("strategies", false, "compare the strategies for docs/search.md, in place of the recommended tables")
	examples    = flag.Bool("examples", false, "search the examples for docs/designs.md, in place of the recommended tables")
	trailBudget = flag.Duration("trails", 0, "bound trails for docs/trails.md with this budget for each row, in place of the recommended tables")
)

// searchMethod is the newest method of drtsearch search, so that the command can report these runs.
const searchMethod = 2

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if *trailBudget > 0 {
		return writeTrails(ctx)
	}
	if *examples {
		return writeExamples(ctx)
	}
	var chosen []*ciphers.Cipher
	for name := range strings.SplitSeq(*names, ",") {
		cipher, err := ciphers.Lookup(name)
		if err != nil {
			return err
		}
		chosen = append(chosen, cipher)
	}
	if *study {
		return writeStrategies(ctx, chosen)
	}
	return writeRecommended(ctx, chosen)
}

// journalled runs one search in its own folder under -work.
func journalled[T any](ctx context.Context, name string, config search.Config,
	do func(context.Context, search.Config, search.Options) (T, error),
) (result T, err error) {
	experiment, err := journal.NewExperiment("search", searchMethod, config)
	if err != nil {
		return result, err
	}
	run, err := journal.Open(ctx, filepath.Join(*work, name), experiment, journal.Shard{})
	if err != nil {
		return result, err
	}
	meter := progress.New(os.Stderr)
	defer meter.Close()
	defer func() { err = errors.Join(err, run.Close()) }()
	return do(ctx, config, search.Options{
		Progress: func(activity string, fraction float64) { meter.Set(fmt.Sprint(name, ": ", activity), fraction) },
		Store:    search.Store(run.Store()),
	})
}
