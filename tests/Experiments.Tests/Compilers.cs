using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace MalspiGen.Tests;

/// <summary>Compiles exported code, and fails on any warning.</summary>
public static class Compilers
{
    private const string Strict = "-std=c99 -pedantic -Wall -Wextra -Wmissing-prototypes -Werror -O2 -ffp-contract=off";

    public static string? C { get; } = Tools.Find("cc", "gcc", "clang", "gcc.exe", "clang.exe");

    public static Assembly CSharp(params string[] sources)
    {
        var options = new CSharpParseOptions(LanguageVersion.CSharp8, DocumentationMode.Diagnose);
        var compilation = CSharpCompilation.Create(
            "Exported",
            sources.Select(source => CSharpSyntaxTree.ParseText(source, options)),
            Net100.References.All,
            new(OutputKind.DynamicallyLinkedLibrary)
        );
        using var image = new MemoryStream();
        Assert.Empty(compilation.Emit(image).Diagnostics);
        return Assembly.Load(image.ToArray());
    }

    /// <summary>Compiles the files into one program, and starts it with its input and output redirected.</summary>
    public static Process StartC(string files)
    {
        var command = new ProcessStartInfo(C!, $"{Strict} {files} -o main") { RedirectStandardError = true };
        using var compiler = Process.Start(command)!;
        string errors = compiler.StandardError.ReadToEnd();
        compiler.WaitForExit();
        Assert.True(compiler.ExitCode == 0, errors);
        return Process.Start(
            new ProcessStartInfo(Path.GetFullPath("main")) { RedirectStandardInput = true, RedirectStandardOutput = true }
        )!;
    }

    public static double[] Numbers(string text) =>
        [.. text.Trim().Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    public static string Words(IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(number => number.ToString("R", CultureInfo.InvariantCulture)));
}

public sealed class CCompilerTheoryAttribute : TheoryAttribute
{
    public CCompilerTheoryAttribute() =>
        Skip = Compilers.C is null ? "There is no C compiler (cc, gcc or clang) on the PATH." : null;
}
