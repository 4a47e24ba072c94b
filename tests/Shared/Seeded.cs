using CsCheck;

namespace MalspiGen.Tests;

public static class Seeded
{
    /// <summary>Checks a property on the same cases every time. CsCheck's own seed fixes only the first case.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> property)
    {
        var source = new PCG(1, 2026);
        for (int number = 0; number < count; number++)
        {
            var sample = cases.Generate(source, null, out _);
            try
            {
                property(sample);
            }
            catch (Exception exception)
            {
                throw new InvalidOperationException($"Case {number} fails: {Check.Print(sample)}", exception);
            }
        }
    }
}
