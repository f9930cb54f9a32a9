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

// New generates the package. Zero rounds means the standard count, and is the only choice for a built-in cipher.
func New(c *ciphers.Cipher, p ciphers.Params, name string, rounds int) (*Package, error) {
	if err := ValidateName(name); err != nil {
		return nil, err
	}
	unit := gen.NewUnit("kernel")
	data := templateData{Package: name, GoVersion: toolchain.GoVersion, Cipher: c, Params: p, AnswerSize: answerSize}
	var err error
	prefix := "cipher"
	switch {
	case c.Design() != nil:
		prefix, err = "design", data.addDesign(unit, rounds)
	case rounds != 0:
		err = fmt.Errorf("--rounds is for a design: the package of %s chooses its rounds when it runs, if it has any", c.Name)
	default:
		err = data.addBuiltIn(unit)
	}
	if err != nil {
		return nil, err
	}
	unit.Detector("bestBackEnd")
	files, err := gen.Package(name, unit)
	if err != nil {
		return nil, err
	}
	templates, err := template.New("").Funcs(template.FuncMap{"join": join}).ParseFS(templateFiles, "*.tmpl")
	if err != nil {
		return nil, err
	}
	for _, suffix := range []string{".go", "_test.go"} {
		var source strings.Builder
		if err := templates.ExecuteTemplate(&source, prefix+suffix+".tmpl", data); err != nil {
			return nil, err
		}
		file, err := gen.GoFile("cipher"+suffix, source.String())
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	// It is written for every cipher, so that one package can replace any other.
	stream := "package " + name + "\n"
	if c.HasStream() {
		stream = strings.Replace(chunked.Source, "package chunked", "package "+name, 1)
	}
	file, err := gen.GoFile("stream.go", stream)
	files = append(files, file)
	for i := range files {
		files[i].Data = seal(files[i].Data)
	}
	return &Package{name, files}, err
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
	designData
}

func (d *templateData) addBuiltIn(unit *gen.Unit) error {
	mode := d.Cipher.Description().Mode
	d.Chunk, d.XORType = mode.Chunk(), gen.XORType
	d.Setup, d.Kernels = unit.Stream(d.Cipher.Name, mode, d.Params)
	// An odd round count is tried too, where there is a choice.
	return d.addAnswers(slices.Compact([]int{0, min(d.Cipher.Rounds, 3)})...)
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

// addAnswers covers every key and IV size, at each of the round counts.
func (d *templateData) addAnswers(roundCounts ...int) error {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []byte {
		b := make([]byte, n)
		for i := range b {
			b[i] = byte(random.Uint32())
		}
		return b
	}
	for _, keySize := range d.Cipher.KeySizes {
		for _, ivSize := range d.Cipher.IVSizes {
			for _, rounds := range roundCounts {
				a := answer{Key: draw(keySize), IV: draw(ivSize), Rounds: rounds}
				stream, err := d.Cipher.NewReferenceStream(d.Params, a.Key, a.IV, rounds)
				if err != nil {
					return err
				}
				out := make([]byte, answerSize)
				if _, err := io.ReadFull(stream, out); err != nil {
					return err
				}
				a.Start, a.Sum = out[:32], sha256.Sum256(out)
				d.Answers = append(d.Answers, a)
			}
		}
	}
	return nil
}
