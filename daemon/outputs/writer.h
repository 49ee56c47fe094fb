// Writes outputs atomically. Each worker thread has its own writer.
//
// A file appears whole or not at all, and is not touched when its bytes would stay the same. It
// replaces only what the manifest says is ours; anything else in its way is set aside. No link is
// followed, so nothing is written outside the folder.
#pragma once

#include "daemon/files/tree.h"
#include "daemon/outputs/outdir.h"
#include "expander/diagnostic.h"

typedef struct {
    Outdir *outdir;
    Tree *tree; // says which files are inputs, and must never be replaced
    unsigned worker;
    Diagnostics notes;
    char *folder_path;  // the folder that was last written to
    int folder;         // its descriptor, or -1
    int temporary;      // the worker's folder for temporary files, or -1
    bool uses_nameless; // it makes new outputs as nameless.h does
} Writer;

typedef enum { PUT_WRITTEN, PUT_UNCHANGED, PUT_FAILED } PutResult;

// Three errors of our own, which borrow errno values that cannot otherwise occur here.
#define ERROR_IS_INPUT ETXTBSY // a file in the way is one of the project's inputs
#define ERROR_IS_TAKEN EXDEV   // the path leads into another output folder
#define ERROR_IS_TWIN ENOTUNIQ // the output folder has the path in another letter case

typedef struct {
    ManifestEntry entry; // what to record; writer_put fills in the hash of `bytes`
    Slice bytes;         // the contents, unless `from` is set
    const char *from;    // a file to copy, or NULL
    Hash expendable;     // of a file that may be replaced though it is not ours, or none
    bool is_program;     // `bytes` are to be executable

    Stamp stamp; // set by writer_put, for the file that is there afterwards
    int error;
    const char *twin; // with ERROR_IS_TWIN, that other spelling
} FileWrite;

// An array of writers, one for each worker.
Writer *writers_new(Outdir *outdir, Tree *tree, unsigned count);
// Moves their notes to `notes`, and frees them.
void writers_free(Writer *writers, unsigned count, Diagnostics *notes);

PutResult writer_put(Writer *writer, FileWrite *put);
// Takes a file out of the manifest, and removes it unless someone has changed it. Returns whether
// it was removed.
bool writer_remove(Writer *writer, const ManifestEntry *entry);

// The error to report after PUT_FAILED.
Diagnostic writer_error(const Writer *writer, const FileWrite *put);
