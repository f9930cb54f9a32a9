package main

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/slurm"
)

var _ = register(newMergeCommand)

func newMergeCommand() *cobra.Command {
	var flags outputFlags
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Join the shards of a " + kindNames() + " run",
		Long: `Join the folders of a run made with --shard, and print what one machine would have printed.

A folder that has shard-* folders in it stands for them. Missing, duplicate, unfinished and
mismatched shards are named, and the shards are never changed. Work that needs every shard, such
as the validation of a search's finalists, is done here.`,
		Example: `  drtsearch paper --cipher rabbit --method 5 --shard 1/2 --out parts/shard-1
  drtsearch paper --cipher rabbit --method 5 --shard 2/2 --out parts/shard-2
  drtsearch merge parts/shard-1 parts/shard-2 --out whole`,
		Args: paths(1, math.MaxInt, "name the folders of the shards, as in: drtsearch merge parts/shard-1 parts/shard-2"),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			out, err := flags.try()
			if err != nil {
				return err
			}
			return merge(cmd, shardFolders(dirs), flags.dir, out)
		},
	}
	flags.addFlags(cmd)
	flags.addDetailsFlag(cmd)
	addPathFlag(cmd, &flags.dir, "out", "keep the merged run, its results and its report in this `folder`")
	return cmd
}

func merge(cmd *cobra.Command, shards []string, dir string, out outputs) error {
	run, err := journal.Merge(cmd.Context(), shards, dir)
	if err != nil {
		return err
	}
	kind, err := kindOf(run.Manifest().Experiment)
	if err == nil {
		err = kind.replay(cmd, run, out)
	}
	return errors.Join(err, run.Close())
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
