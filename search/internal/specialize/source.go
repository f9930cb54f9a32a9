package specialize

import (
	"context"
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
	"github.com/drtsearch/drtsearch/internal/parallel"
)

//go:embed helper.go.tmpl
var helperTemplate string

// setsPerPackage bounds the compiler's memory, which grows with the package.
const setsPerPackage = 16

const setType = "struct {\nForms []" + gen.FormType + "\nSetup " + gen.SetupType + "\nXOR " + gen.XORType + "\n}"

// source returns the helper program for an operating system.
func source(ctx context.Context, system string, c *ciphers.Cipher, sets []ciphers.Params, opts Options) (map[string][]byte, error) {
	groups := slices.Collect(slices.Chunk(sets, setsPerPackage))
	names, packages := make([]string, len(groups)), make([][]gen.File, len(groups))
	err := parallel.For(ctx, opts.Jobs, len(groups), func(i int) (err error) {
		names[i] = fmt.Sprintf("sets%d", i)
		packages[i], err = kernelPackage(names[i], c.Description(), groups[i], opts)
		return err
	})
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	keySize, ivSize := slices.Max(c.KeySizes), slices.Max(c.IVSizes)
	if c.Design() != nil {
		keySize, ivSize = 0, 0
	}
	err = template.Must(template.New("").Parse(helperTemplate)).Execute(&text, struct {
		Packages                     []string
		SetType                      string
		Apply, Time                  action
		HeaderWords, FixedWords      int
		KeySize, IVSize, StreamBytes int
		SliceNanoseconds             int64
		CanShare                     bool
		SharedBytes                  int
		Windows                      bool
	}{
		names, setType, actionApply, actionTime, headerWords, fixedWords,
		keySize, ivSize, streamBytes, timeSlice.Nanoseconds(), canShare && system != "windows", sharedBytes, system == "windows",
	})
	if err != nil {
		return nil, err
	}
	main, err := gen.GoFile("main.go", text.String())
	return gen.Contents(append(slices.Concat(packages...), main)), err
}

func kernelPackage(name string, c *spec.Cipher, sets []ciphers.Params, opts Options) ([]gen.File, error) {
	unit := gen.NewUnit("kernels", cpu.Active())
	d, isDesign := c.Mode.(*spec.Design)
	var index strings.Builder
	if fmt.Fprintf(&index, "package %s\n\n", name); isDesign {
		fmt.Fprintf(&index, designHelpers, d.Width, d.Width/8)
	}
	fmt.Fprintf(&index, "var Sets = []%s{\n", setType)
	for i, p := range sets {
		if isDesign {
			program := c.Forms[0].Program
			fmt.Fprintf(&index, designSet, unit.Batch(fmt.Sprint("set", i), program, p), gen.FormType, timedBatches(program)*program.Inputs*lanesBytes)
			continue
		}
		fmt.Fprintf(&index, "{Forms: []%s{", gen.FormType)
		for j, f := range c.Forms {
			fmt.Fprintf(&index, "%s,", unit.Form(fmt.Sprintf("set%dForm%d", i, j), f.Program, p))
		}
		index.WriteString("},")
		if !opts.FormsOnly {
			setup, xor := unit.Stream(fmt.Sprintf("set%dStream", i), c.Mode, p)
			fmt.Fprintf(&index, "Setup: %s, XOR: %s", setup, xor)
		}
		index.WriteString("},\n")
	}
	file, err := gen.GoFile("index.go", index.String()+"}\n")
	if err != nil {
		return nil, err
	}
	files, err := gen.Package(name, unit)
	files = append(files, file)
	for i := range files {
		files[i].Name = name + "/" + files[i].Name
	}
	return files, err
}
