// Package markers writes measured figures into the docs.
package markers

import (
	"fmt"
	"os"
	"strings"
)

// Replace puts text between the lines <!-- tool:section --> and <!-- /tool --> of a Markdown file.
func Replace(path, tool, section, text string) error {
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	begin, end := fmt.Sprintf("<!-- %s:%s -->\n", tool, section), fmt.Sprintf("<!-- /%s -->\n", tool)
	before, rest, _ := strings.Cut(string(page), begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s lacks the markers %q and %q", path, begin, end)
	}
	return os.WriteFile(path, []byte(before+begin+text+end+after), 0o666)
}
