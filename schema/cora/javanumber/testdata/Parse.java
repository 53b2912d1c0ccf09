import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.Base64;

/** Answers each line of input, a text in Base64, with the bits of its number or with "refused". */
public class Parse {
    public static void main(String[] args) {
        StringBuilder out = new StringBuilder();
        new BufferedReader(new InputStreamReader(System.in)).lines().forEach(line -> {
            String text = new String(Base64.getDecoder().decode(line), StandardCharsets.UTF_8);
            try {
                double value = Double.parseDouble(text);
                out.append(Double.isNaN(value) ? "NaN" : Long.toHexString(Double.doubleToLongBits(value)));
            } catch (NumberFormatException refusal) {
                out.append("refused");
            }
            out.append('\n');
        });
        System.out.print(out);
    }
}
