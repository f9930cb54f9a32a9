package gen

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/drtsearch/drtsearch/drt"
	"github.com/drtsearch/drtsearch/gen/internal/golang"
	"github.com/drtsearch/drtsearch/gen/internal/neon"
	"github.com/drtsearch/drtsearch/gen/internal/x86"
	"github.com/drtsearch/drtsearch/gen/spec"
	"github.com/drtsearch/drtsearch/internal/cpu"
)

// Unit collects the kernels of one group of files.
type Unit struct {
	base string
	// places has, for each of a kernel's names, the back ends that it may stand for: at most one of each architecture.
	places [][]cpu.Level
	plain  bytes.Buffer
	// declarations has those of each architecture, and under "other" those for no assembly.
	declarations map[string]*bytes.Buffer
	x86          *x86.File
	neon         neon.File
}

const noAssembly = "other"

// NewUnit returns a unit whose file names start with base. It is for the given back ends. If none is given, a kernel has three
// names: for plain Go, for AVX2 or NEON as the architecture has it, and for AVX-512.
func NewUnit(base string, levels ...cpu.Level) *Unit {
	u := &Unit{base: base, x86: x86.NewFile(), declarations: map[string]*bytes.Buffer{noAssembly: {}}}
	for _, level := range levels {
		u.places = append(u.places, []cpu.Level{level})
	}
	if len(levels) == 0 {
		u.places = [][]cpu.Level{{cpu.Generic}, {cpu.AVX2, cpu.NEON}, {cpu.AVX512}}
	}
	for architecture, all := range cpu.Architectures {
		if slices.ContainsFunc(slices.Concat(u.places...), func(level cpu.Level) bool { return slices.Contains(all[1:], level) }) {
			u.declarations[architecture] = new(bytes.Buffer)
		}
	}
	return u
}

// Kernels names one function for each back end of a unit. One that an architecture lacks is nil there.
type Kernels []string

// String returns the names as the elements of a composite literal.
func (k Kernels) String() string { return strings.Join(k, ", ") }

func kernelName(name string, level cpu.Level) string {
	return name + [...]string{cpu.Generic: "Go", cpu.AVX2: "AVX2", cpu.AVX512: "AVX512", cpu.NEON: "NEON"}[level]
}

// add has write make a kernel's function for each back end. With narrow set, that for AVX2 also serves AVX-512.
func (u *Unit) add(name, signature string, narrow bool, write func(function string, level cpu.Level)) (kernels Kernels) {
	written := map[string]bool{}
	for _, levels := range u.places {
		if narrow && levels[0] == cpu.AVX512 {
			levels = []cpu.Level{cpu.AVX2}
		}
		kernel := kernelName(name, levels[0])
		if len(levels) > 1 {
			kernel = name + "Vector"
		}
		for _, level := range levels {
			if function := kernelName(name, level); !written[function] {
				write(function, level)
				written[function] = true
				u.declare(function, signature, level)
			}
		}
		if kernels = append(kernels, kernel); len(levels) > 1 {
			u.alias(kernel, name, signature, levels)
		}
	}
	return kernels
}

func (u *Unit) declare(function, signature string, level cpu.Level) {
	for architecture, out := range u.declarations {
		switch {
		case level == cpu.Generic:
		case slices.Contains(cpu.Architectures[architecture], level):
			fmt.Fprintf(out, "\n//go:noescape\nfunc %s%s\n", function, signature)
		case level != cpu.NEON || !slices.ContainsFunc(u.places, func(levels []cpu.Level) bool { return len(levels) > 1 }):
			fmt.Fprintf(out, "\nvar %s func%s\n", function, signature)
		}
	}
}

// alias makes one name stand for each architecture's own function.
func (u *Unit) alias(alias, name, signature string, levels []cpu.Level) {
	for architecture, out := range u.declarations {
		if i := slices.IndexFunc(levels, func(level cpu.Level) bool { return slices.Contains(cpu.Architectures[architecture], level) }); i >= 0 {
			fmt.Fprintf(out, "\nvar %s = %s\n", alias, kernelName(name, levels[i]))
		} else {
			fmt.Fprintf(out, "\nvar %s func%s\n", alias, signature)
		}
	}
}

// Form adds the kernels of a program, specialised for ops, or parametric if ops is nil.
func (u *Unit) Form(name string, p spec.Program, ops []drt.Op) Kernels {
	return u.form(name, p, ops, golang.Whole)
}

// Rest is Form for the second part of a [spec.Program.Split]. Its kernels read only the first flip, and count the setup as one of their rounds.
func (u *Unit) Rest(name string, p spec.Program, ops []drt.Op) Kernels {
	return u.form(name, p, ops, golang.Rest)
}

func (u *Unit) form(name string, p spec.Program, ops []drt.Op, shape golang.FormShape) Kernels {
	return u.add(name, golang.FormSignature, false, func(function string, level cpu.Level) {
		switch level {
		case cpu.Generic:
			golang.Writer{Out: &u.plain, Ops: ops}.Form(function, p, shape)
		case cpu.NEON:
			u.neon.Form(function, p, ops, shape)
		default:
			u.x86.Form(function, p, x86.Target{Level: level, Ops: ops}, shape)
		}
	})
}

// Lanes is the number of states in a batch of [Unit.Batch].
func Lanes(width drt.Width) int { return golang.RowBytes * 8 / int(width) }

// Batch adds the kernels func(dst, src []uintW, rounds int) of a program of any width, specialised
// for ops. A batch holds [Lanes] states, word after word, and src holds one batch or more.
func (u *Unit) Batch(name string, p spec.Program, ops []drt.Op) (kernels Kernels) {
	// Words under 32 bits would need more of AVX-512 than its foundation.
	return u.add(name, golang.BatchSignature(p.Bits()), p.Bits() < 32, func(function string, level cpu.Level) {
		switch level {
		case cpu.Generic:
			golang.Writer{Out: &u.plain, Ops: ops}.Batch(function, p, Lanes(p.Bits()))
		case cpu.NEON:
			u.neon.Batch(function, p, ops)
		default:
			u.x86.Batch(function, p, x86.Target{Level: level, Ops: ops})
		}
	})
}

// Single adds a plain Go function like those of Batch, for batches of one state.
func (u *Unit) Single(name string, p spec.Program, ops []drt.Op) {
	golang.Writer{Out: &u.plain, Ops: ops}.Batch(name, p, 1)
}

// Stream adds a cipher's setup and keystream kernels, specialised for ops, or
// parametric if ops is nil.
func (u *Unit) Stream(name string, mode spec.Mode, ops []drt.Op) (setup string, xor Kernels) {
	setup = name + "Setup"
	golang.Writer{Out: &u.plain, Ops: ops}.Stream(setup, kernelName(name, cpu.Generic), mode)
	// One stream of Rabbit or HC-128 is a chain of dependent 128-bit steps, which wider vectors do not shorten.
	_, counts := mode.(spec.CounterMode)
	return setup, u.add(name, golang.XORSignature, !counts, func(function string, level cpu.Level) {
		switch level {
		case cpu.Generic:
		case cpu.NEON:
			u.neon.Stream(function, mode, ops)
		default:
			u.x86.Stream(function, mode, x86.Target{Level: level, Ops: ops})
		}
	})
}

// Detector adds func name() int, for packages that may import nothing. It returns the place of the machine's best
// back end among the names of a unit for all of them.
func (u *Unit) Detector(name string) {
	for architecture, out := range u.declarations {
		switch architecture {
		case "amd64":
			u.x86.Detector(name)
			fmt.Fprintf(out, "\n// %s returns 2 for AVX-512, 1 for AVX2 and otherwise 0.\nfunc %[1]s() int\n", name)
		case "arm64":
			fmt.Fprintf(out, "\n// %s returns 1 for NEON, which every such processor has.\nfunc %[1]s() int { return 1 }\n", name)
		default:
			fmt.Fprintf(out, "\nfunc %s() int { return 0 }\n", name)
		}
	}
}

func (u *Unit) files(pkg string) ([]File, error) {
	const assemblyTag = "//go:build !purego\n"
	clause := "\npackage " + pkg + "\n\n"
	plain, err := GoFile(u.base+".go", clause+u.plain.String())
	files, otherTag := []File{plain}, ""
	if err != nil || u.declarations[noAssembly].Len() == 0 {
		return files, err
	}
	// "other" comes last, once the architectures with assembly are known.
	for _, architecture := range slices.Sorted(maps.Keys(u.declarations)) {
		tag, text := assemblyTag, []byte(nil)
		switch architecture {
		case "amd64":
			if text, err = u.x86.Assembly(); err != nil {
				return nil, fmt.Errorf("assembling %s: %w", u.base, err)
			}
			_, text, _ = bytes.Cut(text, []byte("\n\n"))
		case "arm64":
			text = u.neon.Assembly()
		default:
			tag = fmt.Sprintf("//go:build (%s) || purego\n", cmp.Or(strings.TrimPrefix(otherTag, " && "), "!purego"))
		}
		name := u.base + "_" + architecture
		declarations, err := GoFile(name+".go", tag+clause+u.declarations[architecture].String())
		if err != nil {
			return nil, err
		}
		if files, otherTag = append(files, declarations), otherTag+" && !"+architecture; text != nil {
			files = append(files, File{name + ".s", append([]byte(Header+"\n"+assemblyTag+"\n"), text...)})
		}
	}
	return files, nil
}
