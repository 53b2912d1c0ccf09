package javaregex

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"flag"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
)

var (
	seed   = flag.Uint64("java.seed", 1879, "the seed for the patterns that are compared with Java")
	rounds = flag.Int("java.rounds", need.Size(200, 2000), "how many patterns of each kind are compared with Java")
)

type question struct {
	pattern string
	values  values
}

// askJava gives the answers of the java on the path, in the form that testdata/Match.java describes.
func askJava(t *testing.T, questions []question) (version int, answers []string) {
	t.Helper()
	var input, complaints strings.Builder
	for _, q := range questions {
		input.WriteString(base64.StdEncoding.EncodeToString([]byte(q.pattern)))
		for _, value := range q.values {
			input.WriteString("," + base64.StdEncoding.EncodeToString([]byte(value)))
		}
		input.WriteByte('\n')
	}
	need.FullSize(t) // starting Java takes longer than all the other tests
	java := exec.CommandContext(t.Context(), need.Program(t, "java"), filepath.Join("testdata", "Match.java"))
	java.Stdin, java.Stderr = strings.NewReader(input.String()), &complaints
	output, err := java.Output()
	if err != nil {
		t.Fatalf("java: %v\n%s", err, &complaints)
	}
	lines := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n")
	if version, err = strconv.Atoi(lines[0]); err != nil || len(lines) != len(questions)+1 {
		t.Fatalf("java gave %d lines for %d questions, starting with %q", len(lines), len(questions), lines[0])
	}
	return version, lines[1:]
}

var (
	wordEdges = regexp.MustCompile(`\\[bB]`)
	// Java 17 lacks the emoji properties, and compiles an && with no right side only to break down later.
	newSyntax = regexp.MustCompile(`Emoji|EMOJI|PICTOGRAPHIC|&&\s*[\]&]`)
)

// changedSince reports whether an older Java is known to answer otherwise than Java 25.
func changedSince(version int, pattern, value string) bool {
	isWide := strings.ContainsFunc(value, func(r rune) bool { return r > unicode.MaxASCII })
	return version < 19 && isWide && wordEdges.MatchString(pattern) || version < 21 && newSyntax.MatchString(pattern)
}

func compareWithJava(t *testing.T, questions []question) {
	t.Helper()
	version, answers := askJava(t, questions)
	tally := map[string]int{}
	for i, q := range questions {
		if changedSince(version, q.pattern, "") {
			continue
		}
		pattern, err := Compile(q.pattern)
		if (err != nil) != (answers[i] == "refused") {
			t.Errorf("%q: got %v, but Java says %.10s", q.pattern, err, answers[i])
			continue
		}
		if err != nil {
			tally["refused"]++
			continue
		}
		for j, value := range q.values {
			if answers[i][j] == '?' || changedSince(version, q.pattern, value) {
				continue
			}
			tally[answers[i][j:j+1]]++
			if got, err := patient(pattern).Matches(value); err != nil || got != (answers[i][j] == 'y') {
				t.Errorf("%q on %+.60q: got %v, %v, but Java says %c", q.pattern, value, got, err, answers[i][j])
				break
			}
		}
	}
	t.Logf("Java %d, %d patterns: %v", version, len(questions), tally)
	if tally["y"] == 0 || tally["n"] == 0 {
		t.Errorf("the comparison was one-sided: %v", tally)
	}
}

func TestTableAgreesWithJava(t *testing.T) {
	t.Parallel()
	var questions []question
	for _, c := range known {
		questions = append(questions, question{c.pattern, slices.Concat(c.yes, c.no)})
	}
	for _, pattern := range refused {
		questions = append(questions, question{pattern: pattern})
	}
	compareWithJava(t, questions)
}

func TestGeneratedPatternsAgreeWithJava(t *testing.T) {
	t.Parallel()
	g := generator{rand.New(rand.NewPCG(*seed, 0))}
	var questions []question
	for range *rounds {
		questions = append(questions, g.scraps(), g.class(), g.structured(), g.referring())
	}
	compareWithJava(t, questions)
}

func TestPropertiesAgreeWithJava(t *testing.T) {
	t.Parallel()
	names := strings.Fields(`LD L1 all Lower Upper IsAssigned IsIdeographic IsJoin_Control IsLetter IsTitlecase IsWord
		IsNoncharacterCodePoint IsEmoji_Presentation IsLatin IsHan IsZyyy IsUnknown script=Inherited InGreek
		InLatin-1Supplement block=CJK_UNIFIED_IDEOGRAPHS InEmoticons gc=Alpha`)
	for method := range strings.FieldsSeq(`Alphabetic Digit Ideographic Letter LowerCase TitleCase UpperCase Defined
		LetterOrDigit ISOControl SpaceChar Whitespace Mirrored IdentifierIgnorable JavaIdentifierStart
		JavaIdentifierPart UnicodeIdentifierStart UnicodeIdentifierPart Nonsense`) {
		names = append(names, "java"+method)
	}
	names = slices.AppendSeq(names, maps.Keys(unicode.Categories))
	for _, name := range slices.Concat(slices.Collect(maps.Keys(asciiPOSIX)), slices.Collect(maps.Keys(posixSynonyms))) {
		names = append(names, name, "Is"+name)
	}
	// These characters have kept their properties through the editions of Unicode in question.
	characters := strings.Split("ǅʰ\u0308\u0345αя١\u0903\u1680\u180e\u2003\u2007\u200b\u2028\u2029‿€℘Ⅷ∈Ⓐ\u20dd〇一\ue000\ufdd0Ａ\uffff𝒜😀\U000e0fff", "")
	for r := range rune(0x100) {
		characters = append(characters, string(r))
	}
	var questions []question
	for _, name := range need.Sample(4, names) {
		for _, prefix := range []string{"", "(?i)", "(?U)"} {
			questions = append(questions, question{prefix + `\p{` + name + `}`, characters})
		}
	}
	compareWithJava(t, questions)
}

func TestPoolPatternsAgreeWithJava(t *testing.T) {
	need.FullSize(t)
	t.Parallel()
	patterns := atomicValues(t, "pools", func(name string) bool { return name == "regEx" })
	if len(patterns) != 90 {
		t.Fatalf("found %d patterns, want 90", len(patterns))
	}
	samples := atomicValues(t, "verdicts", func(string) bool { return true })
	samples = slices.DeleteFunc(samples, func(value string) bool { return len(value) > 24 })
	var questions []question
	for _, pattern := range patterns {
		questions = append(questions, question{pattern, samples})
	}
	compareWithJava(t, questions)
}

// atomicValues lists the distinct values of the chosen atomics in a folder of Cora data.
func atomicValues(t *testing.T, folder string, chosen func(name string) bool) values {
	t.Helper()
	distinct := map[string]bool{}
	var visit func(node *record.Node)
	visit = func(node *record.Node) {
		if value := node.Member("value"); value != nil && chosen(node.Member("name").Text()) {
			distinct[value.Text()] = true
		}
		for _, child := range node.Member("children").Children() {
			visit(child)
		}
	}
	paths, _ := filepath.Glob(filepath.Join(need.Shared(t, "data/cora/"+folder), "*.jsonl.gz"))
	for _, path := range paths {
		packed, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		plain, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			t.Fatal(err)
		}
		err = fsutil.EachLine(plain, path, func(_ int, line string) bool {
			visit(record.MustParse(line).Member("data"))
			return true
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return slices.Sorted(maps.Keys(distinct))
}
