// Compiles HLSL compute shaders with the dxcompiler.dll beside it, and fails if that refuses one.
//
//     compile.exe FILE...

#include <stdio.h>
#include <windows.h>

// The starts of DXC's interfaces, which have no header in C. Each begins with the three methods of IUnknown.
typedef struct Blob {
    struct {
        void *unknown[3];
        const char *(*bytes)(struct Blob *);
        SIZE_T (*size)(struct Blob *);
    } *methods;
} Blob;

typedef struct Result {
    struct {
        void *unknown[3];
        HRESULT (*status)(struct Result *, HRESULT *);
        HRESULT (*code)(struct Result *, Blob **);
        HRESULT (*messages)(struct Result *, Blob **);
    } *methods;
} Result;

typedef struct {
    const char *text;
    SIZE_T size;
    UINT code_page;
} Source;

typedef struct Compiler {
    struct {
        void *unknown[3];
        HRESULT (*compile)(struct Compiler *, const Source *, LPCWSTR *, UINT32, void *, const GUID *, Result **);
    } *methods;
} Compiler;

static const GUID COMPILER_CLASS = {0x73E22D93, 0xE6CE, 0x47F3, {0xB5, 0xBF, 0xF0, 0x66, 0x4F, 0x39, 0xC1, 0xB0}};
static const GUID COMPILER_3 = {0x228B4687, 0x5A6A, 0x4730, {0x90, 0x0C, 0x97, 0x02, 0xB2, 0x20, 0x3F, 0x54}};
static const GUID RESULT = {0x58346CDA, 0xDDE7, 0x4497, {0x94, 0x61, 0x6F, 0x87, 0xAF, 0x5E, 0x06, 0x59}};

static BOOL compiles(Compiler *compiler, const char *path) {
    static char text[1 << 20];
    // naga writes the language of 2018.
    LPCWSTR arguments[] = {L"-T", L"cs_6_0", L"-E", L"main", L"-HV", L"2018", L"-Ges", L"-no-warnings"};
    FILE *file = fopen(path, "rb");
    if (!file) return FALSE;
    Source source = {text, fread(text, 1, sizeof text, file), CP_UTF8};
    fclose(file);

    Result *result;
    HRESULT status;
    Blob *blob;
    if (FAILED(compiler->methods->compile(compiler, &source, arguments, ARRAYSIZE(arguments), NULL, &RESULT, &result))) return FALSE;
    result->methods->status(result, &status);
    if (FAILED(status)) {
        result->methods->messages(result, &blob);
        fwrite(blob->methods->bytes(blob), 1, blob->methods->size(blob), stderr);
        return FALSE;
    }
    return SUCCEEDED(result->methods->code(result, &blob)) && blob->methods->size(blob) > 0;
}

int main(int count, char **paths) {
    HRESULT (*create)(const GUID *, const GUID *, Compiler **) = (void *)GetProcAddress(LoadLibraryA("dxcompiler.dll"), "DxcCreateInstance");
    Compiler *compiler;
    if (!create || FAILED(create(&COMPILER_CLASS, &COMPILER_3, &compiler))) {
        fprintf(stderr, "error: dxcompiler.dll does not start\n");
        return 1;
    }
    int passed = 0;
    for (int at = 1; at < count; at++) {
        if (compiles(compiler, paths[at])) passed++;
        else fprintf(stderr, "error: %s does not compile\n", paths[at]);
    }
    printf("DXC compiles %d of %d kernels\n", passed, count - 1);
    return passed == 0 || passed != count - 1;
}
