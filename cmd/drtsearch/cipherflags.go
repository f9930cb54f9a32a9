package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/cmd/internal/journal"
	"github.com/drtsearch/drtsearch/cmd/internal/shell"
	"github.com/drtsearch/drtsearch/cmd/internal/slurm"
	"github.com/drtsearch/drtsearch/design"
	"github.com/drtsearch/drtsearch/internal/names"
)

// cipherChoice is --cipher or --design.
type cipherChoice struct {
	name, design string
}

func (c *cipherChoice) addFlags(cmd *cobra.Command) {
	var builtIn []string
	for _, cipher := range ciphers.All() {
		builtIn = append(builtIn, cipher.Name)
	}
	cmd.Flags().StringVar(&c.name, "cipher", "", "`name` of the cipher: "+strings.Join(builtIn, ", ")+", or an example of drtsearch design")
	addPathFlag(cmd, &c.design, "design", "your own cipher, as a Go `file`, in place of --cipher; see drtsearch design")
	cobra.CheckErr(errors.Join(cmd.MarkFlagFilename("design", "go"),
		cmd.RegisterFlagCompletionFunc("cipher", cobra.FixedCompletions(cipherNames(), cobra.ShellCompDirectiveNoFileComp))))
}

// cipherNames lists the built-in ciphers, and then the other examples.
func cipherNames() (all []string) {
	for _, cipher := range ciphers.All() {
		all = append(all, cipher.Name)
	}
	return append(all, slices.DeleteFunc(design.Examples(), func(name string) bool { return slices.Contains(all, name) })...)
}

func (c cipherChoice) given() bool { return c != cipherChoice{} }

// resolve returns the cipher. Without its file, a design is taken from the run in --out.
func (c cipherChoice) resolve(cmd *cobra.Command) (*ciphers.Cipher, error) {
	if c.name != "" && c.design != "" {
		return nil, usageWithHelp(cmd, errors.New("give either --cipher or --design, not both"))
	}
	if c.name != "" {
		cipher, err := cipherNamed(c.name)
		return cipher, usage(err)
	}
	isExample := slices.ContainsFunc(design.Examples(), func(name string) bool { return names.Same(name, c.design) })
	if _, err := os.Stat(c.design); errors.Is(err, fs.ErrNotExist) && !isExample {
		if name, source := designIn(storedRun(cmd)); source != "" {
			note(cmd, "using the design "+name+" that is stored with the run")
			return design.Restore(name, source)
		}
	}
	if c.design == "" {
		return nil, usageWithHelp(cmd, errors.New("name a cipher, as in --cipher salsa20, or a design file, as in --design mine.go"))
	}
	return loadDesign(c.design)
}

func cipherNamed(name string) (*ciphers.Cipher, error) {
	if cipher, err := ciphers.Lookup(name); err == nil {
		return cipher, nil
	}
	if strings.HasSuffix(strings.ToLower(name), ".go") {
		return nil, fmt.Errorf("--cipher takes a name: for a file, write --design %s", shell.Quote(name))
	}
	name, err := names.Find("cipher", name, cipherNames(), func(name string) string { return name })
	if err != nil {
		return nil, err
	}
	return design.Example(name)
}

// loadDesign reads a file, or else the example of that name. A fault in a design is a usage error, as one in --params is.
func loadDesign(path string) (*ciphers.Cipher, error) {
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		if cipher, err := design.Example(path); err == nil {
			return cipher, nil
		}
		return nil, usage(fmt.Errorf("%s is neither a file nor an example%s: the examples are %s",
			path, names.Hint(strings.TrimSuffix(path, ".go"), design.Examples()), strings.Join(design.Examples(), ", ")))
	}
	cipher, err := design.Load(path)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, err
	}
	return cipher, usage(err)
}

// designIn returns the name and the text of an experiment's design, if it has one.
func designIn(e journal.Experiment) (name, source string) {
	var settings struct{ Cipher, Design string }
	_ = json.Unmarshal(e.Settings, &settings) // Other settings have none.
	return settings.Cipher, settings.Design
}

// paramsIn returns an experiment's parameter set, if it has just one.
func paramsIn(e journal.Experiment) string {
	var settings struct{ Params string }
	_ = json.Unmarshal(e.Settings, &settings) // Other settings have none.
	return settings.Params
}

// storedRun returns the experiment that was begun in --out, whole or in shards, if any was.
func storedRun(cmd *cobra.Command) journal.Experiment {
	out := cmd.Flag("out")
	if out == nil || !out.Changed {
		return journal.Experiment{}
	}
	if run, err := journal.Inspect(out.Value.String()); err == nil {
		return run.Experiment
	}
	return slurm.Begun(out.Value.String())
}

// cipherFlags are a cipherChoice and --params.
type cipherFlags struct {
	cipherChoice
	params string
}

func (f *cipherFlags) addFlags(cmd *cobra.Command) {
	f.cipherChoice.addFlags(cmd)
	addParamsFlag(cmd, &f.params)
}

func addParamsFlag(cmd *cobra.Command, params *string) {
	cmd.Flags().StringVar(params, "params", "original", "a named `set` (original, paper, recommended), or one operator a site, as in r7,4:4,6:2,r18 or 16,12,8,7")
}

func (f cipherFlags) resolve(cmd *cobra.Command) (*ciphers.Cipher, ciphers.Params, error) {
	c, err := f.cipherChoice.resolve(cmd)
	if err != nil {
		return nil, nil, err
	}
	p, err := c.ParseParams(f.params)
	if err != nil || !names.Same(f.params, recommended) {
		return c, p, usage(err)
	}
	// An earlier release may have recommended any set but these two.
	begun := paramsIn(storedRun(cmd))
	for _, set := range c.Named() {
		if set.Params.String() == begun && begun != p.String() && set.Name != "original" && set.Name != "paper" {
			note(cmd, "the run was begun with "+set.Name+", and goes on with it, although another set is now recommended")
			return c, set.Params, nil
		}
	}
	return c, p, nil
}

const recommended = "recommended"
