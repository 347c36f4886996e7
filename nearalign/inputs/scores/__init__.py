"""These modules give a pair its scores by position, from the user's table or from a protein language model.

choosing      reads the options, and gives each pair its scores
similarity    from the embeddings of two proteins to their table
embeddings    embeds each protein of a run once, and keeps the results in a temporary file
model         runs ESM-2; it alone imports PyTorch
model_files   checks a model's files before anything loads them, and says which revision they are
download      finds the model's files, in a folder or on Hugging Face
"""
