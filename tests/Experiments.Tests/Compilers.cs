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
    private const string StrictCpp = "-x c++ -std=c++11 -pedantic -Wall -Wextra -Werror -ffp-contract=off";

    public static string? C { get; } = Tools.Find("cc", "gcc", "clang", "gcc.exe", "clang.exe");

    public static string? Cpp { get; } = Tools.Find("c++", "g++", "clang++", "g++.exe", "clang++.exe");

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
        Compile(C!, $"{Strict} {files} -o main");
        return Process.Start(
            new ProcessStartInfo(Path.GetFullPath("main")) { RedirectStandardInput = true, RedirectStandardOutput = true }
        )!;
    }

    /// <summary>Compiles a file as C or as C++, and returns the name of its object file.</summary>
    public static string ObjectFile(string file, bool asCpp)
    {
        Compile(asCpp ? Cpp! : C!, $"{(asCpp ? StrictCpp : Strict)} -c {file} -o {file}.o");
        return file + ".o";
    }

    public static double[] Numbers(string text) =>
        [.. text.Trim().Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    public static string Words(IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(number => number.ToString("R", CultureInfo.InvariantCulture)));

    private static void Compile(string program, string arguments)
    {
        using var compiler = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true })!;
        string errors = compiler.StandardError.ReadToEnd();
        compiler.WaitForExit();
        Assert.True(compiler.ExitCode == 0, errors);
    }
}

public sealed class CppCompilerTheoryAttribute : TheoryAttribute
{
    public CppCompilerTheoryAttribute() =>
        Skip = Compilers.C is null || Compilers.Cpp is null ? "The PATH lacks a C or a C++ compiler." : null;
}

public sealed class CCompilerTheoryAttribute : TheoryAttribute
{
    public CCompilerTheoryAttribute() =>
        Skip = Compilers.C is null ? "There is no C compiler (cc, gcc or clang) on the PATH." : null;
}
