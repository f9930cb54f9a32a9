package golang

import (
	_ "embed"
	"strings"
)

//go:embed helpers.go.txt
var helpers string

// Helpers returns the functions that code calls, with their imports.
func Helpers(code string) string {
	var imports, functions string
	for function := range strings.SplitSeq(helpers, "\n\n") {
		_, name, _ := strings.Cut(function, "func ")
		if strings.Contains(code, name[:strings.IndexAny(name, "[(")]+"(") {
			functions += "\n\n" + function
		}
	}
	if strings.Contains(functions, "binary.") {
		imports += "import \"encoding/binary\"\n"
	}
	if strings.Contains(functions, "bits.Rotate") || strings.Contains(functions, "bits.Mul") {
		imports += "import \"math/bits\"\n"
	}
	return imports + functions
}
