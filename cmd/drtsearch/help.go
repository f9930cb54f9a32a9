package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/cmd/internal/render"
)

// wrapHelp fits the help of root and its commands to a terminal. An indented paragraph keeps its lines.
func wrapHelp(root *cobra.Command) {
	edits := strings.NewReplacer(".FlagUsages", fmt.Sprint(".FlagUsagesWrapped ", render.LineWidth), "for more information about a command", "for more")
	root.SetUsageTemplate(edits.Replace(root.UsageTemplate()))
	for _, cmd := range append(root.Commands(), root) {
		paragraphs := strings.Split(cmd.Long, "\n\n")
		for i, text := range paragraphs {
			if !strings.Contains("\n"+text, "\n ") {
				paragraphs[i] = strings.TrimSuffix(render.Document{render.Paragraph(text)}.Text(), "\n")
			}
		}
		cmd.Long = strings.Join(paragraphs, "\n\n")
	}
}
