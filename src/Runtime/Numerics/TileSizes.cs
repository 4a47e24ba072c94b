namespace MalspiGen.Numerics;

/// <summary>A tile's size as a type argument, so that the compiler drops the rows and columns that an edge tile lacks.</summary>
internal interface ITileSize
{
    static abstract int Value { get; }
}

internal static class TileSizes
{
    public readonly struct One : ITileSize
    {
        public static int Value => 1;
    }

    public readonly struct Two : ITileSize
    {
        public static int Value => 2;
    }

    public readonly struct Three : ITileSize
    {
        public static int Value => 3;
    }

    public readonly struct Four : ITileSize
    {
        public static int Value => 4;
    }

    public readonly struct Five : ITileSize
    {
        public static int Value => 5;
    }

    public readonly struct Six : ITileSize
    {
        public static int Value => 6;
    }
}
