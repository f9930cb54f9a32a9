package render

import "strings"

// Document is a result for people to read, whatever the layout.
type Document []Block

// Block is a Heading, a Paragraph, a Command or a Table. All hold plain text.
type Block interface {
	text() string
	markdown() string
}

// Heading starts a section.
type Heading string

// Paragraph is prose.
type Paragraph string

// Command is a line for the user to copy. It is never wrapped.
type Command string

// Text lays the document out for a terminal.
func (d Document) Text() string { return d.join(Block.text) }

// Markdown lays the document out as GitHub-flavoured Markdown.
func (d Document) Markdown() string { return d.join(Block.markdown) }

func (d Document) join(layout func(Block) string) string {
	parts := make([]string, len(d))
	for i, block := range d {
		parts[i] = layout(block)
	}
	return strings.Join(parts, "\n")
}

func (h Heading) text() string { return wrap(string(h)) }

func (h Heading) markdown() string { return "### " + markdownEscaper.Replace(string(h)) + "\n" }

func (p Paragraph) text() string { return wrap(string(p)) }

func (p Paragraph) markdown() string { return markdownEscaper.Replace(string(p)) + "\n" }

func (c Command) text() string { return "    " + string(c) + "\n" }

func (c Command) markdown() string {
	return "    " + strings.ReplaceAll(string(c), "\n", "\n    ") + "\n"
}

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "<", "&lt;", "&", "&amp;", "\n", " ")
