// Package emit writes a cipher with any parameters as a self-contained Go package.
package emit

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"go/token"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"text/template"

	"github.com/drtsearch/drtsearch/ciphers"
	"github.com/drtsearch/drtsearch/gen"
	"github.com/drtsearch/drtsearch/internal/chunked"
	"github.com/drtsearch/drtsearch/internal/toolchain"
)

//go:embed *.tmpl
var templateFiles embed.FS

// Package is the source of one package.
type Package struct {
	Name  string
	Files []gen.File
}

// ValidateName returns an error unless a package of that name can be imported.
func ValidateName(name string) error {
	if !token.IsIdentifier(name) {
		return fmt.Errorf("package name %.40q is not a Go identifier: use letters, digits and _, with no digit first and no keyword", name)
	}
	if slices.Contains([]string{"_", "main", "init", "documentation"}, name) || strings.HasSuffix(name, "_test") {
		return fmt.Errorf("package name %.40q has a special meaning to Go: choose another", name)
	}
	return nil
}

// New generates the package.
func New(c *ciphers.Cipher, p ciphers.Params, name string) (*Package, error) {
	if err := ValidateName(name); err != nil {
		return nil, err
	}
	answers, err := knownAnswers(c, p)
	if err != nil {
		return nil, err
	}
	mode, unit := c.Description().Mode, gen.NewUnit("kernel")
	setup, kernels := unit.Stream(c.Name, mode, p)
	unit.Detector("bestBackEnd")
	files, err := gen.Package(name, unit)
	if err != nil {
		return nil, err
	}
	templates, err := template.New("").Funcs(template.FuncMap{"join": join}).ParseFS(templateFiles, "*.tmpl")
	if err != nil {
		return nil, err
	}
	data := templateData{name, toolchain.GoVersion, c, p, mode.Chunk(), setup, gen.XORType, kernels, answers, answerSize}
	for _, base := range []string{"cipher.go", "cipher_test.go", "stream.go"} {
		var source strings.Builder
		if base == "stream.go" {
			source.WriteString(strings.Replace(chunked.Source, "package chunked", "package "+name, 1))
		} else if err := templates.ExecuteTemplate(&source, base+".tmpl", data); err != nil {
			return nil, err
		}
		file, err := gen.GoFile(base, source.String())
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	for i := range files {
		files[i].Data = seal(files[i].Data)
	}
	return &Package{name, files}, nil
}

type templateData struct {
	Package, GoVersion string
	Cipher             *ciphers.Cipher
	Params             ciphers.Params
	Chunk              int
	Setup, XORType     string
	Kernels            gen.Kernels
	Answers            []answer
	AnswerSize         int
}

func join(numbers []int, format, separator string) string {
	items := make([]string, len(numbers))
	for i, n := range numbers {
		items[i] = fmt.Sprintf(format, n)
	}
	return strings.Join(items, separator)
}

const answerSize = 64 << 10

type answer struct {
	Key, IV, Start []byte
	Rounds         int // 0 for the standard count
	Sum            [sha256.Size]byte
}

// knownAnswers covers every key and IV size, and an odd round count where there is a choice.
func knownAnswers(c *ciphers.Cipher, p ciphers.Params) ([]answer, error) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []byte {
		b := make([]byte, n)
		for i := range b {
			b[i] = byte(random.Uint32())
		}
		return b
	}
	var answers []answer
	for _, keySize := range c.KeySizes {
		for _, ivSize := range c.IVSizes {
			for _, rounds := range slices.Compact([]int{0, min(c.Rounds, 3)}) {
				a := answer{Key: draw(keySize), IV: draw(ivSize), Rounds: rounds}
				stream, err := c.NewReferenceStream(p, a.Key, a.IV, rounds)
				if err != nil {
					return nil, err
				}
				out := make([]byte, answerSize)
				if _, err := io.ReadFull(stream, out); err != nil {
					return nil, err
				}
				a.Start, a.Sum = out[:32], sha256.Sum256(out)
				answers = append(answers, a)
			}
		}
	}
	return answers, nil
}
