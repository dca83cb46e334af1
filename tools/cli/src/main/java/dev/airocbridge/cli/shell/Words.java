package dev.airocbridge.cli.shell;

import dev.airocbridge.att.AttBearer;
import dev.airocbridge.cli.common.GattText;
import dev.airocbridge.cli.common.Seconds;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The words of one line, which a verb takes from the front. Each mistake is an {@link IllegalArgumentException}. */
final class Words {
    /** Windows editors add a byte order mark or Ctrl-Z, and text copied from a page has no-break spaces. */
    private static final String SPACE = "\\s\\p{Z}\\uFEFF\\x1A";

    private static final Pattern BLANK = Pattern.compile("(?s)[" + SPACE + "]*+(#.*)?");

    /** A comment's start, a string in either kind of quotes, or a plain word, in which a quote is only a character. */
    private static final Pattern TOKEN =
            Pattern.compile("(?s)#|\"((?:[^\"\\\\]++|\\\\.)*+)\"|'([^']*+)'|[^#" + SPACE + "]++");

    private static final Pattern ESCAPE = Pattern.compile("\\\\([\"\\\\nrt])");
    private static final int QUOTED_IN_MESSAGES = 40;

    /**
     * One word of the line.
     *
     * @param typed the word as it stands between its quotes, with any backslashes
     */
    record Word(String text, String typed, boolean quoted) {}

    private final List<Word> words = new ArrayList<>();

    Words(Input.Line line) {
        Matcher token = TOKEN.matcher(line.text());
        boolean comment = false;
        while (!comment && token.find()) {
            comment = token.group().equals("#");
            if (!comment) {
                words.add(word(token, line.cut()));
            }
        }
        check(comment || !line.cut(), "the line is longer than " + Input.LONGEST_LINE + " characters");
    }

    private static Word word(Matcher token, boolean cut) {
        String all = token.group();
        check(all.indexOf(ScriptLines.UNDECODED) < 0, "the line has bytes that are not UTF-8; save it as UTF-8");
        check(
                all.indexOf('\0') < 0,
                "the line has NUL bytes, as UTF-16 without a byte order mark has; save it as UTF-8");
        if (token.group(1) != null) {
            return new Word(ESCAPE.matcher(token.group(1)).replaceAll(Words::unescape), token.group(1), true);
        } else if (token.group(2) != null) {
            return new Word(token.group(2), token.group(2), true);
        }
        check(
                !all.startsWith("\"") && !all.startsWith("'"),
                cut ? "the line is longer than " + Input.LONGEST_LINE + " characters" : "a quote is not closed");
        return new Word(all, all, false);
    }

    private static String unescape(MatchResult escape) {
        return Matcher.quoteReplacement(escape.group().translateEscapes());
    }

    static boolean isBlank(Input.Line line) {
        Matcher blank = BLANK.matcher(line.text());
        return blank.matches() && (!line.cut() || blank.group(1) != null);
    }

    static void check(boolean condition, String mistake) {
        if (!condition) {
            throw new IllegalArgumentException(mistake);
        }
    }

    /** The text for an error message: in quotes, and cut if it is long. */
    static String quote(String text) {
        return "'" + (text.length() > QUOTED_IN_MESSAGES ? text.substring(0, QUOTED_IN_MESSAGES) + "..." : text) + "'";
    }

    boolean isEmpty() {
        return words.isEmpty();
    }

    /** The words that are left. Removing from the list takes them. */
    List<Word> left() {
        return words;
    }

    String next(String what) {
        check(!words.isEmpty(), what + " is missing");
        return words.remove(0).text();
    }

    /** Takes the rest of the line as one text, so that a name with spaces needs no quotes. */
    String rest(String what) {
        return rest(what, Word::text);
    }

    /** Takes the rest of the line as a path, in which a backslash is never an escape. */
    Path path(String what) {
        return Path.of(rest(what, Word::typed));
    }

    private String rest(String what, Function<Word, String> form) {
        check(!words.isEmpty(), what + " is missing");
        String text = words.stream().map(form).collect(Collectors.joining(" "));
        words.clear();
        return text;
    }

    /** Takes the rest of the line as one attribute value: hex, and quoted strings as UTF-8. */
    byte[] value() {
        check(!words.isEmpty(), "HEX is missing; \"\" is an empty value");
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        while (!words.isEmpty()) {
            if (words.get(0).quoted()) {
                value.writeBytes(next("HEX").getBytes(StandardCharsets.UTF_8));
            } else {
                List<Word> hex =
                        words.stream().takeWhile(word -> !word.quoted()).toList();
                words.subList(0, hex.size()).clear();
                value.writeBytes(hex(hex.stream().map(Word::text).collect(Collectors.joining(" "))));
            }
        }
        check(
                value.size() <= AttBearer.MAX_VALUE_LENGTH,
                "a value has at most " + AttBearer.MAX_VALUE_LENGTH + " bytes, not " + value.size());
        return value.toByteArray();
    }

    static byte[] hex(String text) {
        try {
            return GattText.parseHex(text);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(e.getMessage() + "; text goes in double quotes", e);
        }
    }

    /** Takes the option from wherever it stands, and says whether it was there. */
    boolean flag(String name) {
        return words.removeIf(word -> !word.quoted() && word.text().equals(name));
    }

    /** Takes {@code NAME VALUE} or {@code NAME=VALUE} from wherever it stands. */
    Optional<String> option(String name) {
        for (int i = 0; i < words.size(); i++) {
            String text = words.get(i).quoted() ? "" : words.get(i).text();
            if (text.startsWith(name + "=")) {
                return Optional.of(words.remove(i).text().substring(name.length() + 1));
            } else if (text.equals(name)) {
                words.remove(i);
                check(i < words.size(), name + " needs a value");
                return Optional.of(words.remove(i).text());
            }
        }
        return Optional.empty();
    }

    static double number(String what, String text) {
        check(text.matches("\\d+\\.?\\d*|\\.\\d+"), what + " must be a number such as 2 or 0.5, not " + quote(text));
        return Double.parseDouble(text);
    }

    static Duration seconds(String what, String text) {
        double seconds = number(what, text);
        return seconds == 0 ? Duration.ZERO : Seconds.of(what, seconds);
    }

    static int whole(String what, String text, int least, int most) {
        long number = text.matches("-?\\d{1,9}|0[xX]\\p{XDigit}{1,7}")
                ? (text.matches("-?\\d+") ? Integer.parseInt(text) : Integer.decode(text))
                : Long.MIN_VALUE;
        check(
                number >= least && number <= most,
                what + " must be from " + least + " to " + most + ", not " + quote(text));
        return (int) number;
    }

    /** Throws if anything is left. */
    void end() {
        check(words.isEmpty(), words.isEmpty() ? "" : quote(words.get(0).text()) + " was not expected here");
    }
}
