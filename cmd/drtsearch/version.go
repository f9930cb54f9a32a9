package main

import (
	"runtime"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/render"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/version"
)

var _ = register(newVersionCommand)

type buildInfo struct {
	Version     int    `json:"version"`
	ToolVersion string `json:"tool_version"`
	BackEnd     string `json:"back_end"`
	Platform    string `json:"platform"`
	Go          string `json:"go"`
	RunFormat   int    `json:"run_format"`
}

func newVersionCommand() *cobra.Command {
	var format render.Format
	cmd := &cobra.Command{
		Use:   "version",
		Short: "Show the version and the back end in use",
		Long: `Show the version and the back end in use: generic (plain Go), avx2, avx512 or neon.
DRTSEARCH_CPU caps the back end. Results never depend on it.`,
		Example: `  drtsearch version
  DRTSEARCH_CPU=avx2 drtsearch version --format json`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			info := buildInfo{
				Version: 1, ToolVersion: version.String(), BackEnd: cpu.Active().String(),
				Platform: runtime.GOOS + "/" + runtime.GOARCH, Go: runtime.Version(), RunFormat: journal.Format,
			}
			table := render.Table{Columns: render.Left("drtsearch", info.ToolVersion)}
			table.Add("back end", info.BackEnd)
			table.Add("platform", info.Platform)
			table.Add("built with", info.Go)
			table.Add("run format", strconv.Itoa(info.RunFormat))
			return render.Write(cmd.OutOrStdout(), format, info, table, render.Document{table})
		},
	}
	addFormatFlag(cmd, &format)
	return cmd
}
