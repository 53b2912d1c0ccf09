import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.regex.*;

/**
 * Prints Java's version, then answers each line of input: a pattern and values, in Base64, between commas.
 * The answer is "refused", or one letter a value: y, n, or ? where Java itself breaks down.
 */
public class Match {
    public static void main(String[] args) throws IOException {
        StringBuilder out = new StringBuilder(Runtime.version().feature() + "\n");
        new BufferedReader(new InputStreamReader(System.in)).lines()
            .forEach(line -> out.append(answer(line.split(",", -1))).append('\n'));
        System.out.print(out);
    }

    static String answer(String[] fields) {
        Pattern pattern;
        try {
            pattern = Pattern.compile(decode(fields[0]));
        } catch (PatternSyntaxException refusal) {
            return "refused";
        }
        StringBuilder letters = new StringBuilder();
        for (int i = 1; i < fields.length; i++) {
            try {
                letters.append(pattern.matcher(decode(fields[i])).matches() ? 'y' : 'n');
            } catch (RuntimeException | StackOverflowError breakdown) {
                letters.append('?');
            }
        }
        return letters.toString();
    }

    static String decode(String field) {
        return new String(Base64.getDecoder().decode(field), StandardCharsets.UTF_8);
    }
}
