package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/memo"
	"github.com/drtsearch/drtsearch/search"
)

// multiples is a whole command with two methods, of which the newer changes both a figure and a default.
func multiples(newest int) runKind {
	type result struct{ Sum int }
	sum := func(factor, n int, options search.Options, share search.Share) (total int, err error) {
		for i := range n {
			if share(i) && err == nil {
				var term int
				term, err = memo.Get(memo.Store(options.Store), memo.Key{Name: fmt.Sprint(i)}, func() (int, error) { return factor * i, nil })
				total += term
			}
		}
		return total, err
	}
	times := func(factor int, defaults map[string]string) method[int, int, result] {
		return method[int, int, result]{
			defaults: defaults,
			settings: func(_ *cobra.Command, n, _ int) (int, error) { return n, nil },
			run: func(_ context.Context, n int, options search.Options) (*result, error) {
				total, err := sum(factor, n, options, journal.Shard{}.Owns)
				return &result{total}, err
			},
			share: func(_ context.Context, n int, options search.Options, share search.Share) (int, error) {
				return sum(factor, n, options, share)
			},
		}
	}
	return journalled[int, int, result]{
		kind: "multiples",
		declare: func(n *int) *cobra.Command {
			cmd := &cobra.Command{Use: "multiples"}
			cmd.Flags().IntVar(n, "terms", 5, "")
			return cmd
		},
		methods: []method[int, int, result]{times(1, map[string]string{"terms": "4"}), times(10, nil)}[:newest],
		parse:   func(data []byte) (r *result, err error) { return r, json.Unmarshal(data, &r) },
		write:   func(w io.Writer, _ render.Format, r *result) error { return json.NewEncoder(w).Encode(r) },
		page:    func(context.Context, *result, int) ([]byte, error) { return nil, nil },
	}
}

func TestOneEntryMakesACommandWhoseRunsOutliveItsMethod(t *testing.T) {
	t.Chdir(t.TempDir())
	defer func(kinds []runKind) { runKinds = kinds }(runKinds)
	for _, step := range []struct {
		methods       int // that this release has
		command, want string
	}{
		{1, "multiples --shard 1/2 --out parts/shard-1", "is finished"},
		{1, "multiples --out old", `{"Sum":6}`},
		{2, "multiples --out new", `{"Sum":100}`},
		{2, "multiples --out old", `{"Sum":6}`},
		{2, "multiples --out old --method-version 2 --terms 4", "--method-version is 1, not 2"},
		{2, "submit --shards 2 --out parts --dry-run -- multiples", "--method-version 1"},
		{2, "submit --shards 2 --out fresh --dry-run -- multiples", "--method-version 2"},
		{2, "multiples --shard 2/2 --out parts/shard-2 --method-version 1", "is finished"},
		{2, "merge parts --out whole", `{"Sum":6}`},
		{2, "report whole", `{"Sum":6}`},
		{1, "multiples --out new", "begun with method 2 of multiples, and this drtsearch has up to 1"},
		{1, "merge new", "upgrade drtsearch"},
		{0, "merge old", `no command "multiples"`},
		{0, "report old", `no command "multiples"`},
	} {
		if runKinds = nil; step.methods > 0 {
			runKinds = []runKind{multiples(step.methods)}
		}
		var out strings.Builder
		root := newRootCommand(nil)
		root.SetArgs(strings.Fields(step.command))
		root.SetOut(&out)
		root.SetErr(&out)
		if err := root.ExecuteContext(t.Context()); !strings.Contains(fmt.Sprint(&out, err), step.want) {
			t.Errorf("%s: got %q and %v, want %q", step.command, &out, err, step.want)
		}
	}
}
