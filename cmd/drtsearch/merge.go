package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/slurm"
)

var _ = register(newMergeCommand)

func newMergeCommand() *cobra.Command {
	var opts runOptions
	var out string
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Join the shards of a search, eval or paper run",
		Long: `Join the folders of a run made with --shard, and print what one machine would have printed.

A folder that has shard-* folders in it stands for them. Missing, duplicate, unfinished and
mismatched shards are named, and the shards are never changed. Work that needs every shard, such
as the validation of a search's finalists, is done here.`,
		Example: `  drtsearch paper --cipher rabbit --method 5 --shard 1/2 --out parts/shard-1
  drtsearch paper --cipher rabbit --method 5 --shard 2/2 --out parts/shard-2
  drtsearch merge parts/shard-1 parts/shard-2 --out whole`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			run, err := journal.Merge(shardFolders(dirs), out)
			if err != nil {
				return err
			}
			return errors.Join(replay(cmd, run, opts), run.Close())
		},
	}
	opts.addFlags(cmd)
	addHTMLFlag(cmd, &opts.html)
	cmd.Flags().StringVar(&out, "out", "", "keep the merged run, its results and its report in this `folder`")
	return cmd
}

// shardFolders replaces each parent of shard folders by them. Whatever is wrong
// with a folder is left for the journal to name.
func shardFolders(dirs []string) []string {
	var folders []string
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir)
		before := len(folders)
		for _, entry := range entries {
			if !entry.Type().IsRegular() && strings.HasPrefix(entry.Name(), slurm.ShardPrefix) {
				folders = append(folders, filepath.Join(dir, entry.Name()))
			}
		}
		if len(folders) == before {
			folders = append(folders, dir)
		}
	}
	return folders
}

// replay runs the command that made the journal, with its stored settings.
func replay(cmd *cobra.Command, run *journal.Run, opts runOptions) error {
	switch run.Kind() {
	case journal.Eval:
		return replayEval(cmd, run, opts)
	case journal.Paper:
		return replayPaper(cmd, run, opts)
	default:
		return replaySearch(cmd, run, opts)
	}
}
