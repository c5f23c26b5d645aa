from retakt_worker.cli.main import main

if __name__ == "__main__":
    main(prog_name="retakt")
