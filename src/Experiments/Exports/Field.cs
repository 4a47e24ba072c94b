using System.Text.RegularExpressions;
using MalspiGen.Experiments.Text;

namespace MalspiGen.Experiments.Exports;

/// <summary>A signal as a field of a struct, with the same words in C and in C#.</summary>
/// <remarks>
/// "Temperature 1" is temperature_1 in C and Temperature1 in C#. Greek letters are spelled out, a keyword gets "value" after it,
/// and a name that would repeat gets a number.
/// </remarks>
internal sealed partial record Field(Signal Signal, string[] Words)
{
    private const int LongestName = 40;

    // A table, since Unicode normalization is missing from binaries with invariant globalization.
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıłñńňòóôõöøőřśşšţťùúûüūůűýÿźżžµ";
    private const string Unaccented = "aaaaaaaaacccddeeeeeeeegiiiiiilnnnooooooorsssttuuuuuuuyyzzzu";

    private static readonly string[] Greek = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi "
        + "psi omega"
    ).Split(' ');

    // The keywords of C and C++, the lower-case macros of common headers and compilers, and the members of every .NET object.
    private static readonly HashSet<string> Reserved =
    [
        .. """
            alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl complex concept const
            const_cast consteval constexpr constinit continue decltype default delete do double dynamic_cast else enum errno
            explicit export extern false far float for friend goto i386 if imaginary inline int interrupt linux long mutable
            namespace near new noexcept noreturn not not_eq nullptr operator or or_eq private protected public register
            reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast stderr stdin stdout
            struct switch template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unix
            unsigned using virtual void volatile wchar_t while xor xor_eq
            equals finalize get_hash_code get_type memberwise_clone reference_equals to_string
            """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];

    public string CName => string.Join('_', Words);

    /// <summary>Only digits stay apart, so that x1_10 and x11_0 differ.</summary>
    public string CSharpName => WordStart().Replace(CName, start => start.Value.TrimStart('_').ToUpperInvariant());

    /// <summary>The name and the unit, safe inside a comment.</summary>
    public string Remark =>
        UserText.Comment(string.IsNullOrWhiteSpace(Signal.Unit) ? Signal.Name : $"{Signal.Name}, in {Signal.Unit}");

    /// <summary>Fields that differ from each other in both languages.</summary>
    /// <param name="signals">Each signal, and its default name for when its own has no usable letter.</param>
    public static Field[] For(IEnumerable<(Signal Signal, string Default)> signals)
    {
        Field[] fields = [.. signals.Select(entry => Natural(entry.Signal, entry.Default))];

        // A suffix must not take the name that a later signal has by right.
        var taken = fields.Select(field => field.CSharpName).ToHashSet();
        Dictionary<string, int> lastSuffix = [];
        foreach (var (index, field) in fields.Index())
        {
            if (lastSuffix.TryAdd(field.CSharpName, 1))
            {
                continue;
            }

            do
            {
                fields[index] = field with { Words = [.. field.Words, $"{++lastSuffix[field.CSharpName]}"] };
            } while (!taken.Add(fields[index].CSharpName));
        }

        return fields;
    }

    private static Field Natural(Signal signal, string fallback)
    {
        string text = string.Concat(CamelHump().Replace(signal.Name, " ").ToLowerInvariant().Select(Ascii)).Trim();
        text = text switch
        {
            "" => fallback,
            [>= '0' and <= '9', ..] => $"{fallback[0]} {text}",
            _ => text,
        };
        string[] words = text[..Math.Min(text.Length, LongestName)].Split([' ', '_'], StringSplitOptions.RemoveEmptyEntries);
        var field = new Field(signal, words);
        bool isReserved = Reserved.Contains(field.CName) || StructName().IsMatch(field.CSharpName);
        return isReserved ? new(signal, [.. words, "value"]) : field;
    }

    private static string Ascii(char letter) =>
        letter switch
        {
            _ when char.IsAsciiLetterOrDigit(letter) => $"{letter}",
            >= 'α' and <= 'ω' => $" {Greek[letter - 'α']} ",
            >= '₀' and <= '₉' => $"{letter - '₀'}",
            'ß' => "ss",
            >= '\u0300' and <= '\u036F' => "",
            _ => Accented.IndexOf(letter) is >= 0 and int at ? $"{Unaccented[at]}" : " ",
        };

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex CamelHump();

    [GeneratedRegex("^[a-z]|_[a-z]|(?<=[a-z])_[0-9]")]
    private static partial Regex WordStart();

    [GeneratedRegex("^(Agent[0-9]+)?(Readings|Commands)$")]
    private static partial Regex StructName();
}
