package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/emit"
)

var _ = register(newEmitCommand)

type emitOptions struct {
	cipherFlags
	out, pkg string
	rounds   int
}

func newEmitCommand() *cobra.Command {
	var opts emitOptions
	cmd := &cobra.Command{
		Use:   "emit --cipher C --params P --out DIR",
		Short: "Write a cipher as a self-contained Go package",
		Long: `Write a Go package that imports only the standard library: specialised assembly
and plain Go, the choice between them at run time, and a known-answer test.
For a design it has the permutation and its inverse, and the keystream if there is one.
It lists the files that it wrote.

It replaces only its own files, and only if nobody has changed them since.
The variants are for research. Do not protect data with them.`,
		Example: `  drtsearch emit --cipher salsa20 --params 8:8,3:5,5:11,2:6 --out mycipher
  cd mycipher && go mod init example.com/mycipher && go test`,
		RunE: func(cmd *cobra.Command, _ []string) error { return runEmit(cmd, opts) },
	}
	opts.addFlags(cmd)
	addPathFlag(cmd, &opts.out, "out", "`folder` of the package; made if need be")
	cmd.Flags().StringVar(&opts.pkg, "package", "", "`name` of the package (default the cipher's)")
	cmd.Flags().Var(countIn(&opts.rounds, 1, ciphers.MaxStreamRounds), "rounds", "rounds of a design (default its Rounds)")
	required(cmd, "out", "mycipher")
	cobra.CheckErr(cmd.MarkFlagDirname("out"))
	return cmd
}

func runEmit(cmd *cobra.Command, opts emitOptions) error {
	c, p, err := opts.resolve(cmd)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("package") {
		opts.pkg = c.Name
	}
	if err := emit.ValidateName(opts.pkg); err != nil {
		return usage(err)
	}
	if opts.design != "" && filepath.Ext(opts.design) == ".go" && sameFile(filepath.Dir(opts.design), opts.out) {
		return usage(fmt.Errorf("%s would become a part of the package: give --out another folder", opts.design))
	}
	pkg, err := emit.New(c, p, opts.pkg, opts.rounds)
	if err != nil {
		return usage(err)
	}
	if err := pkg.Write(opts.out); err != nil {
		return err
	}
	for _, f := range pkg.Files {
		if _, err := fmt.Fprintln(cmd.OutOrStdout(), filepath.Join(opts.out, f.Name)); err != nil {
			return err
		}
	}
	// The check comes last, so that no toolchain can cost the package.
	err = pkg.Check(cmd.Context())
	if errors.Is(err, emit.ErrUnchecked) {
		note(cmd, err.Error())
		return cmd.Context().Err()
	}
	return err
}
